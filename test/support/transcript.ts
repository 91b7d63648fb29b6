// Runs what the manual shows, as a reader would type it.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect } from "vitest";
import { commandFile } from "./command.ts";

const END_OF_STEP = "<end of step>\n";

export function readBlocks(page, language) {
  const block = new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm");
  return [...readFileSync(page, "utf8").matchAll(block)].map(([, text]) => text);
}

/** Each command of a page's `console` blocks, with the output shown under it. */
export function readSteps(page) {
  const steps = readBlocks(page, "console").flatMap((block) => block.split(/^\$ /m).slice(1));
  return steps.map((step) => ({ line: step.slice(0, step.indexOf("\n")), shown: step.slice(step.indexOf("\n") + 1) }));
}

/** Gives what the script printed on both streams, and throws if one of its commands fails. */
export async function runShell(script, folder) {
  const setUp = 'set -e; exec 2>&1; edgefair() { "$NODE" "$COMMAND" "$@"; }';
  const env = { ...process.env, NODE: process.execPath, COMMAND: commandFile, npm_config_loglevel: "silent" };
  const args = ["-c", `${setUp}\n${script.replaceAll("npx edgefair", "edgefair")}`];
  const { stdout } = await promisify(execFile)("sh", args, { cwd: folder, env }).catch((error) => {
    throw new Error(`a command exited with ${error.code}:\n${error.stdout}`);
  });
  return stdout;
}

/** A line of three dots stands for any lines, and three dots within a line for any part of it. */
function toPattern(shown) {
  const lines = shown.split(/(?<=\n)/).map((line) => {
    const parts = line.split("...").map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
    return line === "...\n" ? "(?:.*\n)*" : parts.join(".*");
  });
  return new RegExp(`^${lines.join("")}$`);
}

/** Runs the steps in one shell, so that variables last. A `cat` first makes the file that it shows. */
export async function expectTranscript(steps, folder) {
  const script = steps.map(({ line, shown }) => {
    const makeFile = line.startsWith("cat ") ? `cat > ${line.slice(4)} <<'END'\n${shown}END\n` : "";
    return `${makeFile}${line}\nprintf '${END_OF_STEP}'`;
  });
  const printed = (await runShell(script.join("\n"), folder)).split(END_OF_STEP);
  for (const [i, { line, shown }] of steps.entries()) expect(printed[i], line).toMatch(toPattern(shown));
}
