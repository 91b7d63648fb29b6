// Amounts and times as the console shows them. Digits come from the exact text; doubles only size bars and sort rows.
import { DecimalSum } from "../lib/market/decimal-sum.ts";
import { decimalText, parseFraction } from "../lib/market/fraction.ts";

const NARROW_SPACE = "\u202f";
const PLACES_OF_A_FRACTION = 24;
const TO_THE_MINUTE: Intl.DateTimeFormatOptions = {
  day: "numeric",
  month: "short",
  year: "numeric",
  hour: "2-digit",
  minute: "2-digit",
  timeZoneName: "short",
};
const MINUTES = new Intl.DateTimeFormat("en-GB", TO_THE_MINUTE);
const SECONDS = new Intl.DateTimeFormat("en-GB", { ...TO_THE_MINUTE, second: "2-digit" });

/** The device's zone, in which every time is shown and typed. */
export const TIME_ZONE = MINUTES.resolvedOptions().timeZone;

function toDecimal(amount: string): string {
  return amount.includes("/") ? decimalText(parseFraction(amount), PLACES_OF_A_FRACTION) : amount;
}

/** Thousands are set apart by a space, which no country takes for a decimal mark. "…" says that digits follow. */
export function formatAmount(amount: string): string {
  if (amount.startsWith("-")) return `−${formatAmount(amount.slice(1))}`;
  if (!/^\d/.test(amount)) return amount;
  const [whole, decimals = ""] = toDecimal(amount).split(".");
  const kept = 3 + (whole === "0" ? decimals.search(/[1-9]|$/) : 0);
  const shown = decimals.length > kept ? `${decimals.slice(0, kept - 1)}…` : decimals;
  const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, NARROW_SPACE) : whole;
  return shown === "" ? grouped : `${grouped}.${shown}`;
}

export function sumAmounts(amounts: readonly string[]): string {
  return amounts.reduce((sum, amount) => sum.add(toDecimal(amount)), new DecimalSum()).toString();
}

export function toNumber(amount: string | null): number {
  if (amount === "unlimited") return Number.POSITIVE_INFINITY;
  return Number(toDecimal(amount ?? "0"));
}

/** With its zone, and with seconds where it has any. */
export function formatTime(time: string | number): string {
  const date = new Date(time);
  return (date.getSeconds() === 0 ? MINUTES : SECONDS).format(date);
}

/** The value of a `datetime-local` field. */
export function formatTypedTime(time: number): string {
  return new Date(time - 60_000 * new Date(time).getTimezoneOffset()).toISOString().slice(0, 16);
}

export function formatDuration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  const [minutes, hours] = [Math.floor(seconds / 60), Math.floor(seconds / 3600)];
  if (hours >= 48) return `${Math.floor(hours / 24)} days ${hours % 24} h`;
  if (hours > 0) return `${hours} h ${minutes % 60} min`;
  return minutes > 0 ? `${minutes} min ${seconds % 60} s` : `${seconds} s`;
}

export function sentenceCase(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function withUnit(title: string, { unit }: { readonly unit?: string | null }): string {
  return unit ? `${title} (${unit})` : title;
}
