// Figures for the eye. Doubles here only size a bar or a ribbon: what is written comes from the exact text.
import { decimalText, fractionOf } from "../lib/market/fraction.ts";

const NARROW_SPACE = "\u202f";
const PLACES_OF_A_FRACTION = 24;
const TIME = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "medium" });

function toDecimal(amount: string): string {
  return amount.includes("/") ? decimalText(fractionOf(amount), PLACES_OF_A_FRACTION) : amount;
}

/** Thousands are set apart by a space, which no country takes for a decimal mark. "…" says that digits follow. */
export function formatAmount(amount: string): string {
  if (!/^\d/.test(amount)) return amount;
  const [whole, decimals = ""] = toDecimal(amount).split(".");
  const kept = 3 + (whole === "0" ? decimals.search(/[1-9]|$/) : 0);
  const shown = decimals.length > kept ? `${decimals.slice(0, kept - 1)}…` : decimals;
  const grouped = whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, NARROW_SPACE) : whole;
  return shown === "" ? grouped : `${grouped}.${shown}`;
}

export function toNumber(amount: string | null): number {
  if (amount === "unlimited") return Number.POSITIVE_INFINITY;
  return Number(toDecimal(amount ?? "0"));
}

export function formatTime(time: string): string {
  return TIME.format(new Date(time));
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
