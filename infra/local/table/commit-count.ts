// A table that has lost the end of its log is whole in itself, only older. So the count of its commits is also kept in
// a file outside it. That file is written after each commit, and a crash can leave it behind the table but never ahead.
import { readTextIfPresent } from "../files.ts";

const DIGITS = 16;

/** Always of one length, so that it can be overwritten in place. */
export function encodeCommits(commits: number): string {
  return `${String(commits).padStart(DIGITS, "0")}\n`;
}

/** Undefined if the file is missing or damaged. */
export async function readCommits(file: string): Promise<number | undefined> {
  const text = (await readTextIfPresent(file)) ?? "";
  return new RegExp(`^\\d{${DIGITS}}\\n$`).test(text) ? Number(text) : undefined;
}
