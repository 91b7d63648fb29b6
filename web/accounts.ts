// The keys that this tab has signed in with. They last until it is closed, or signs out.
import type { Caller } from "../client/index.ts";

export interface Account extends Caller {
  readonly key: string;
}

export const SERVICE = new URL(".", location.href).href;
const CURRENT_KEY = "edgefair key";
const ACCOUNTS = "edgefair accounts";
const LOOPBACK = ["localhost", "127.0.0.1"];

export function makeSignInLink(key: string): string {
  return `${SERVICE}#${new URLSearchParams({ key })}`;
}

function readLinkedKey({ hash }: URL | Location): string | null {
  return new URLSearchParams(hash.slice(1)).get("key");
}

/** The key of a sign-in link, which is wiped from the address, or else the one that this tab used last. */
export function takeCurrentKey(): string | null {
  const linked = readLinkedKey(location);
  if (linked === null) return sessionStorage.getItem(CURRENT_KEY);
  history.replaceState(null, "", SERVICE);
  return linked;
}

/** Takes a key, or a whole sign-in link. Another house's key must not be sent to this one. */
export function readPastedKey(pasted: string): string {
  const address = /https?:\/\/[^\s<>"]+/.exec(pasted)?.[0];
  if (address === undefined || !URL.canParse(address)) return pasted.trim();
  const link = new URL(address);
  const isThisMachine = [link, location].every(({ hostname }) => LOOPBACK.includes(hostname));
  const isHere = isThisMachine ? link.port === location.port : link.host === location.host;
  if (!isHere) throw new Error(`that link is for the service at ${link.host}; open it in the address bar`);
  const key = readLinkedKey(link);
  if (key === null) throw new Error('that link holds no key; a sign-in link ends in "#key=" and the key');
  return key;
}

export function listAccounts(): Account[] {
  return JSON.parse(sessionStorage.getItem(ACCOUNTS) ?? "[]");
}

export function nameAccount({ role, market, operator }: Caller): string {
  return market === null ? role : `${operator ?? role} in ${market}`;
}

/** A new key of the same holder takes the place of the old one. */
export function keepAccount(account: Account): void {
  const isSameHolder = ({ role, market, operator }: Account): boolean =>
    role === account.role && market === account.market && operator === account.operator;
  const others = listAccounts().filter((other) => !isSameHolder(other));
  sessionStorage.setItem(ACCOUNTS, JSON.stringify([...others, account]));
  sessionStorage.setItem(CURRENT_KEY, account.key);
}

export function forgetAccounts(): void {
  sessionStorage.removeItem(ACCOUNTS);
  sessionStorage.removeItem(CURRENT_KEY);
}
