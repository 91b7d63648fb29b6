// What `verify` is given, and what it says of it.
import { describePeriods } from "../../lib/market/periods.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import type { Outcome } from "../../lib/signed/compare-receipts.ts";
import { counted, printable } from "../../lib/support/text.ts";
import type { ReadingFlags } from "../input.ts";

const OUTCOMES_SHOWN = 20;

/** What the flags ask of a document, beyond being sound. */
export interface Demands {
  readonly key: string | undefined;
  readonly witnesses: readonly string[];
  readonly receiptFiles: readonly string[];
  readonly rowFiles: readonly string[];
  /** How to read the files of rows. */
  readonly reading: ReadingFlags;
}

/** What a check that said yes has shown, and what it has not. */
export interface Finding {
  readonly ok: true;
  readonly kind:
    | "result"
    | "signed result"
    | "link proof"
    | "node proof"
    | "proofs"
    | "rounds"
    | "receipt"
    | "receipts";
  readonly summary: string;
  /** Who signed it, and whether a key was demanded. `succeeds` is the pinned key, where that has handed over. */
  readonly signer?: { readonly publicKey: string; readonly pinned: boolean; readonly succeeds?: string };
  /** The witnesses that were required. */
  readonly witnesses?: readonly string[];
  /** What became of each row of a receipt that the document covers. */
  readonly receipts?: readonly Outcome[];
  readonly notProven: readonly string[];
}

export function summariseClearing({ market, total }: Clearing): string {
  const { periods } = market.settings;
  const span = periods === undefined ? "" : ` over ${describePeriods(periods)}`;
  return `${counted(market.links.id.length, "link")}${span}, total ${total}`;
}

export function* writeFinding({ summary, signer, witnesses = [], receipts, notProven }: Finding): Generator<string> {
  yield `Accepted: ${printable(summary)}.\n`;
  if (signer !== undefined) yield `Signed by ${describeSigner(signer)}.\n`;
  for (const witness of witnesses) yield `The witness ${witness} checked the whole round and found it fair.\n`;
  if (receipts !== undefined) yield* writeOutcomes(receipts);
  for (const gap of notProven) yield `Not proven: ${gap}.\n`;
}

function describeSigner({ publicKey, pinned, succeeds }: NonNullable<Finding["signer"]>): string {
  if (succeeds !== undefined) return `the key ${publicKey}, a successor of the pinned key`;
  return `the ${pinned ? "pinned key" : "key that the document names,"} ${publicKey}`;
}

function* writeOutcomes(outcomes: readonly Outcome[]): Generator<string> {
  if (outcomes.length === 0) {
    yield "No contradiction, but the receipts have no row that this document covers.\n";
    return;
  }
  yield `No contradiction with ${counted(outcomes.length, "reported row")}:\n`;
  const unsettledFirst = outcomes.toSorted(
    (a, b) => Number(b.status === "unsettled") - Number(a.status === "unsettled"),
  );
  for (const { sentence } of unsettledFirst.slice(0, OUTCOMES_SHOWN)) yield `  ${printable(sentence)}\n`;
  if (outcomes.length > OUTCOMES_SHOWN) yield "  and more, which --json lists\n";
}

export type DocumentKind = "result" | "signed result" | "proofs" | "rounds" | "receipts" | "problem";

/** A document as the list of its items: a page's or an array's, or else just itself. */
export function listItems(document: unknown): unknown[] {
  if (Array.isArray(document)) return document;
  const { items } = Object(document);
  return Array.isArray(items) ? items : [document];
}

/** Which check a document is meant for, by its fields alone. It loads no cryptography. */
export function identifyDocument(document: unknown): DocumentKind {
  const [first] = listItems(document);
  const has = (field: string): boolean => field in Object(first);
  if (has("path") || has("salt")) return "proofs";
  if (has("acceptedAt") || "receipt" in Object(Object(first).signed)) return "receipts";
  if (first !== document || has("items") || (has("status") && has("gate"))) return "rounds";
  if (has("status") && has("detail")) return "problem";
  return has("signed") ? "signed result" : "result";
}
