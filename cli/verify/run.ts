import { toJsonBytes } from "../../lib/files/read-json.ts";
import { limits } from "../../lib/limits.ts";
import { parseResult, scanResultJson } from "../../lib/proof/read-result.ts";
import { Rejection } from "../../lib/proof/rejection.ts";
import { checkResult } from "../../lib/proof/verify.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { printable } from "../../lib/support/text.ts";
import { blameFile, type ReadingFlags, withFile } from "../input.ts";
import { readKey } from "../remote/command.ts";
import { print, printJson } from "../terminal/output.ts";
import { type Demands, type Finding, identifyDocument, summariseClearing, writeFinding } from "./finding.ts";

export interface VerifyFlags extends ReadingFlags {
  readonly key?: string;
  readonly publicKey?: string;
  readonly witness?: readonly string[];
  readonly receipt?: readonly string[];
  readonly rows?: readonly string[];
  readonly json?: boolean;
}

export async function runVerify(file: string, flags: VerifyFlags): Promise<void> {
  const demands = await readDemands(flags);
  try {
    // Only the scanned document is kept, to free the file's memory before the check.
    const document = await withFile(file, (bytes) => scanResultJson(toJsonBytes(bytes)), limits.resultBytes);
    const finding = await checkDocument(file, document, demands);
    await (flags.json ? printJson(finding) : print(writeFinding(finding)));
  } catch (error) {
    if (flags.json && error instanceof Rejection) {
      await printJson({ ok: false, condition: error.condition, message: error.message });
    }
    throw error;
  }
}

async function readDemands(flags: VerifyFlags): Promise<Demands> {
  const { key, publicKey, witness = [], receipt = [], rows = [] } = flags;
  const pin = key ?? publicKey;
  return {
    key: pin === undefined ? undefined : await readKey(pin, key === undefined ? "--public-key" : "--key"),
    witnesses: await Promise.all(witness.map((flag) => readKey(flag, "--witness"))),
    receiptFiles: receipt,
    rowFiles: rows,
    reading: flags,
  };
}

/** Only a signed document loads the cryptography. */
async function checkDocument(file: string, document: unknown, demands: Demands): Promise<Finding> {
  const kind = identifyDocument(document);
  if (demands.rowFiles.length > 0 && demands.receiptFiles.length === 0 && kind !== "receipts") {
    refuse("--rows", "goes with a receipt, and none is given");
  }
  if (kind !== "result" && kind !== "problem") {
    return (await import("./signed-finding.ts")).checkSigned(file, kind, document, demands);
  }
  return blameFile(file, () => {
    // What a download saves when the service said no.
    if (kind === "problem") refuse("", `is an error from the service: ${printable(String(Object(document).detail))}`);
    return checkUnsigned(document, demands);
  });
}

function checkUnsigned(document: unknown, { key, witnesses, receiptFiles }: Demands): Finding {
  const claimed = parseResult(document);
  if (key !== undefined) throw new Rejection("signature", "a key is pinned, but this result is not signed");
  if (witnesses.length > 0) throw new Rejection("witness", "a witness is required, but this result is not signed");
  if (receiptFiles.length > 0) refuse("", "is not signed, so it names no round to hold a receipt against");
  return { ok: true, kind: "result", summary: summariseClearing(checkResult(claimed)), notProven: [] };
}
