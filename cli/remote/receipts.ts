import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import type { MarketClient, Receipt } from "../../client/index.ts";
import { pinOption } from "./command.ts";

export interface ReceiptFlags {
  readonly receipts?: string;
}

export function withReceiptFlags(command: Command): Command {
  const folder = new Option("--receipts <folder>", "check each signed receipt, and keep it in this folder");
  return command.addOption(folder.env("EDGEFAIR_RECEIPTS")).addOption(pinOption());
}

/** Made before anything is sent, so that a folder which cannot be written costs no receipt. */
export function prepareReceiptFolder({ receipts }: ReceiptFlags): void {
  if (receipts !== undefined) mkdirSync(receipts, { recursive: true });
}

export async function keepReceipt(market: MarketClient, answer: Receipt, { receipts }: ReceiptFlags): Promise<void> {
  if (receipts === undefined) return;
  const evidence = await import("../../client/evidence.ts");
  const receipt = await market[evidence.EVIDENCE].completeReceipt(answer);
  // An id can come again after a restore, and the signature tells such receipts apart, and those of two markets.
  const name = `${receipt.id}${receipt.withdrawnAt ? "-withdrawn" : ""}-${receipt.signed?.signature.slice(0, 12)}.json`;
  writeFileSync(join(receipts, name), `${JSON.stringify(receipt, undefined, 2)}\n`);
}
