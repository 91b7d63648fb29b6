// Keeps the receipts of `report` and `withdraw`. An answer is written down as it arrives, and gets its final name once
// it has been checked, so that no later failure can lose it.
import { accessSync, constants, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Command, Option } from "commander";
import type { MarketClient, Receipt } from "../../client/index.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";
import { saveFile } from "../input.ts";
import { note, pinOption } from "./command.ts";

/** `verify --receipt FOLDER` passes over a file with this ending. */
const UNCHECKED = ".unchecked";

export interface ReceiptFlags {
  readonly receipts?: string;
}

export function withReceiptFlags(command: Command): Command {
  const folder = new Option(
    "--receipts <folder>",
    "keep each signed receipt in this folder, once it is checked against --public-key",
  );
  return command.addOption(folder.env("EDGEFAIR_RECEIPTS")).addOption(pinOption());
}

/** Call this before anything is sent, so that a folder which cannot be written costs no receipt. */
export function prepareReceiptFolder({ receipts: folder }: ReceiptFlags): void {
  if (folder === undefined) return;
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    refuse("--receipts", `${quote(folder)} is not a folder that can be written (${code}), so nothing was sent`);
  }
}

export function keepUnchecked(answer: Receipt, { receipts: folder }: ReceiptFlags): void {
  if (folder !== undefined) saveReceipt(nameFile(folder, answer) + UNCHECKED, answer);
}

/** Tries every answer, and then throws the first failure. */
export async function checkKeptReceipts(
  market: MarketClient,
  answers: readonly Receipt[],
  { receipts: folder }: ReceiptFlags,
): Promise<void> {
  if (folder === undefined) return;
  const evidence = await import("../../client/evidence.ts");
  const check = async (answer: Receipt): Promise<void> => {
    const file = nameFile(folder, answer);
    try {
      saveReceipt(file, await market[evidence.EVIDENCE].completeReceipt(answer));
      rmSync(file + UNCHECKED, { force: true });
    } catch (error) {
      note(`the receipt of report ${answer.id} was not confirmed; the answer is kept in ${file}${UNCHECKED}`);
      throw error;
    }
  };
  await runEvery(...answers.map((answer) => () => check(answer)));
}

/** Runs each step even if one before it failed, and then throws the first failure. */
export async function runEvery(...steps: (() => void | Promise<void>)[]): Promise<void> {
  const failures: unknown[] = [];
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

/** An id can come again after a restore, or in another market. The signature tells such receipts apart. */
function nameFile(folder: string, { id, withdrawnAt, signed }: Receipt): string {
  const name = `${id}${withdrawnAt ? "-withdrawn" : ""}-${signed?.signature.slice(0, 12) ?? "unsigned"}`;
  // The answer is not checked yet, so it must not be able to name another folder.
  return join(folder, `${name.replace(/[^\w-]/g, "_")}.json`);
}

function saveReceipt(file: string, receipt: Receipt): void {
  saveFile(file, Buffer.from(`${JSON.stringify(receipt, undefined, 2)}\n`));
}
