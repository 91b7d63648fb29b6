import type { NetworkClient } from "../client/client.ts";
import { type Caller, Client, type ClientOptions, type MarketSummary } from "../client/index.ts";
import { Transport } from "../client/transport.ts";
import { keepAccount, SERVICE } from "./accounts.ts";
import type { Place } from "./place.ts";

export interface Session {
  readonly client: Client;
  /** For a worker to make a client of its own. */
  readonly connection: ClientOptions;
  readonly caller: Caller;
  /** The key that the service signs with today. */
  readonly publicKey: string;
  /** Set if no chain of handovers leads from this browser's pinned key to today's: the service's first key. */
  readonly untrustedKey: string | undefined;
  /** What to add to this device's clock to get the service's. */
  readonly clockOffset: number;
}

const PINNED_KEY = "edgefair public key";
const WITNESS = "edgefair witness of ";
/** The Date header has whole seconds, and takes time to arrive. */
const CLOCK_NOISE_MILLISECONDS = 3000;

export async function signIn(key: string): Promise<Session> {
  const options = { url: SERVICE, key, retries: 2 };
  const unpinned = new Client(options);
  const [caller, offered, clockOffset] = await Promise.all([
    unpinned.me(),
    new Transport(options).json("publicKey", {}),
    readClockOffset(),
  ]);
  keepAccount({ ...caller, key });
  // The first key vouches for each later one, so it alone covers every round.
  const firstKey = offered.handovers?.[0].from ?? offered.publicKey;
  const pinned = localStorage.getItem(PINNED_KEY) ?? firstKey;
  pinKey(pinned);
  const isTrusted =
    pinned === offered.publicKey || (await import("../lib/signed/check-signatures.ts")).vouchesFor(pinned, offered);
  const connection = { ...options, publicKey: pinned };
  const untrustedKey = isTrusted ? undefined : firstKey;
  return {
    client: new Client(connection),
    connection,
    caller,
    publicKey: offered.publicKey,
    untrustedKey,
    clockOffset,
  };
}

export function pinKey(publicKey: string): void {
  localStorage.setItem(PINNED_KEY, publicKey);
}

/** The session for one market, with the witness that this browser requires there. */
export function enterMarket(session: Session, market: string): Session {
  const connection = { ...session.connection, witness: localStorage.getItem(WITNESS + market) ?? undefined };
  return { ...session, connection, client: new Client(connection) };
}

export function requireWitness(market: string, publicKey: string | undefined): void {
  if (publicKey === undefined) localStorage.removeItem(WITNESS + market);
  else localStorage.setItem(WITNESS + market, publicKey);
}

/** If the countdown used a slow device clock, an operator could miss the gate. */
async function readClockOffset(): Promise<number> {
  const response = await fetch("v1/health", { cache: "no-store" }).catch(() => undefined);
  const offset = Date.parse(response?.headers.get("date") ?? "") - Date.now();
  return Math.abs(offset) > CLOCK_NOISE_MILLISECONDS ? offset : 0;
}

/** What every view of a market is given. */
export interface MarketProps {
  readonly session: Session;
  readonly calls: NetworkClient;
  /** Polled. Each answer is a new object, so a list that takes it as its `pulse` reloads with it. */
  readonly market: MarketSummary;
  readonly place: Place;
  readonly refresh: () => void;
}

export type DialogProps = MarketProps & { readonly onClose: () => void };
