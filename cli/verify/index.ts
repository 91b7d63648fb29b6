import type { Command } from "commander";
import { readJson } from "../../lib/files/read-document.ts";
import { Rejection } from "../../lib/legacy/proof/proof.ts";
import { withFile } from "../input.ts";
import { print, printJson } from "../terminal/output.ts";
import { checkDocument, findingLines } from "./finding.ts";
import { readKey } from "./read-key.ts";

const HELP = `
It takes a result, a signed result, a link proof or a page of them, or one round
or a list of them, as the command or the service gave it.

Examples:
  edgefair verify result.json
  edgefair verify link-proof.json --key house-key.json`;

export function addVerifyCommand(program: Command): void {
  program
    .command("verify")
    .description("check a result, a link proof or a run of rounds, offline")
    .argument("<file>", "the document, or - for standard input")
    .option("--key <key>", "require this signer: a public key in hex, or a file that holds it")
    .option("--json", "print the verdict as JSON")
    .addHelpText("after", HELP)
    .action(async (file: string, options: { key?: string; json?: boolean }) => {
      const key = options.key === undefined ? undefined : await readKey(options.key);
      try {
        const finding = await withFile(file, (bytes) => checkDocument(readJson(bytes), key));
        await (options.json ? printJson(finding) : print(findingLines(finding)));
      } catch (error) {
        if (options.json && error instanceof Rejection) {
          await printJson({ ok: false, condition: error.condition, message: error.message });
        }
        throw error;
      }
    });
}
