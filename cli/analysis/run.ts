import { isResult, parseSubject, type Subject } from "../../lib/analysis/subject.ts";
import { asksForPeriods, type ReadOptions } from "../../lib/files/options.ts";
import { findJson } from "../../lib/files/read-json.ts";
import { readMarket } from "../../lib/files/read-market.ts";
import type { Market } from "../../lib/market/market.ts";
import { scanResultJson } from "../../lib/proof/read-result.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { writeJsonDocument } from "../../lib/support/row-list.ts";
import { type ReadingFlags, withMarketBytes } from "../input.ts";
import { print, printJson, withProgress } from "../terminal/output.ts";

export interface Flags extends ReadingFlags {
  readonly json?: boolean;
}

/** Reads a market or a result, analyses it, and prints the answer as JSON or for people. */
export async function run<Answer extends object>(
  file: string,
  flags: Flags,
  analyse: (subject: Subject) => Answer,
  toLines: (answer: Answer, market: Market) => Iterable<string>,
): Promise<Answer> {
  const { answer, market } = await withProgress(async (progress) => {
    progress("reading", 0);
    const subject = await withMarketBytes(file, flags, readSubject);
    progress("analysing", 0);
    return { answer: analyse(subject), market: subject.market };
  });
  if (!flags.json) await print(toLines(answer, market));
  // An answer with a row for each link may be too long for one string.
  else await ("links" in answer ? print(writeJsonDocument(answer)) : printJson(answer));
  return answer;
}

async function readSubject(bytes: Uint8Array, options: ReadOptions): Promise<Subject> {
  const json = options.nodes === undefined ? findJson(bytes, { ...options, warn: undefined }) : undefined;
  // Looking for the word first spares scanning a large market twice.
  const mayBeResult = json !== undefined && Buffer.from(json.buffer, json.byteOffset, json.length).includes('"proof"');
  const document = mayBeResult ? scanResultJson(json) : undefined;
  if (isResult(document) && (asksForPeriods(options) || options.proRata !== undefined)) {
    refuse("", "is a result; --series, --start, --length and --pro-rata go only with a market");
  }
  return isResult(document) ? parseSubject(document) : { market: await readMarket(bytes, options) };
}
