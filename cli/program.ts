// Each command file holds its flags and help, and imports anything heavy inside its action.
import { Command } from "commander";
import manifest from "../package.json" with { type: "json" };
import { addAnalysisCommands } from "./analysis/index.ts";
import { addRemoteCommands } from "./remote/index.ts";
import { addServiceCommands } from "./service/index.ts";
import { addSolveCommand } from "./solve.ts";
import { addVerifyCommand } from "./verify/index.ts";
import { addWitnessCommand } from "./witness/index.ts";

export const program = new Command("edgefair")
  .description("Clears transshipment networks exactly, with proofs that anyone can check.")
  .version(manifest.version)
  .showHelpAfterError("(add --help for usage)")
  .exitOverride();

program.commandsGroup("On files:");
addSolveCommand(program);
addVerifyCommand(program);
addAnalysisCommands(program);
program.commandsGroup("The service on this machine:");
addServiceCommands(program);
program.commandsGroup("Against a running service:");
addRemoteCommands(program);
addWitnessCommand(program);
