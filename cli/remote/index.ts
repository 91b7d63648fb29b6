import type { Command } from "commander";
import { addAllocationCommands } from "./allocations.ts";
import { addCapacitiesCommand } from "./capacities.ts";
import { addHistoryCommands } from "./history.ts";
import { addKeyCommands } from "./keys.ts";
import { addMarketCommands } from "./markets.ts";
import { addReportCommands } from "./reports.ts";
import { addRoundCommands } from "./rounds.ts";
import { addWebhookCommands } from "./webhooks.ts";

export function addRemoteCommands(program: Command): void {
  addMarketCommands(program);
  addKeyCommands(program);
  addWebhookCommands(program);
  addCapacitiesCommand(program);
  addReportCommands(program);
  addRoundCommands(program);
  addAllocationCommands(program);
  addHistoryCommands(program);
}
