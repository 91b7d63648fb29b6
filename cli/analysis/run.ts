import { parseSubject, type Subject } from "../../lib/analysis/subject.ts";
import { withDocument } from "../../lib/files/read-document.ts";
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
  toLines: (answer: Answer) => Iterable<string>,
): Promise<Answer> {
  const answer = await withProgress(async (progress) => {
    progress("reading", 0);
    const subject = await withFile(file, (bytes) =>
      withDocument("market", bytes, readOptionsFor(file, flags), parseSubject),
    );
    progress("analysing", 0);
    return analyse(subject);
  });
  if (!flags.json) await print(toLines(answer));
  // An answer with a row for each link may be too long for one string.
  else await ("links" in answer ? print(writeRowByRow(answer)) : printJson(answer));
  return answer;
}

/** JSON with each field, and each row of a list, on a line of its own. */
function* writeRowByRow(answer: object): Generator<string> {
  const fields = Object.entries(answer).filter(([, value]) => value !== undefined);
  for (const [at, [name, value]] of fields.entries()) {
    yield `${at === 0 ? "{" : ","}\n${JSON.stringify(name)}:`;
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (const [row, item] of value.entries()) yield `${row === 0 ? "[" : ","}\n${JSON.stringify(item)}`;
      yield "\n]";
    }
  }
  yield "\n}\n";
}
