import { type Subject, subjectOf } from "../../lib/analysis/subject.ts";
import { withDocument } from "../../lib/files/read-document.ts";
import { resultJson } from "../../lib/legacy/market/result-json.ts";
import { type ReadingFlags, readOptionsFor, withFile } from "../input.ts";
import { print, printJson } from "../terminal/output.ts";
import { withProgress } from "../terminal/progress.ts";

export interface Flags extends ReadingFlags {
  readonly json?: boolean;
}

/** Reads a market or a result, analyses it, and prints the answer as JSON or for people. */
export async function run<Answer extends object>(
  file: string,
  flags: Flags,
  analyse: (subject: Subject) => Answer,
  linesOf: (answer: Answer) => Iterable<string>,
): Promise<Answer> {
  const answer = await withProgress(async (progress) => {
    progress("reading", 0);
    const subject = await withFile(file, (bytes) =>
      withDocument("market", bytes, readOptionsFor(file, flags), subjectOf),
    );
    progress("analysing", 0);
    return analyse(subject);
  });
  if (!flags.json) await print(linesOf(answer));
  // An answer with a row for each link may be too long for one string.
  else await ("links" in answer ? print(resultJson(answer)) : printJson(answer));
  return answer;
}
