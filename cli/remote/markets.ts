import type { Command } from "commander";
import { withCommas } from "../../lib/support/text.ts";
import { print } from "../terminal/output.ts";
import { connect, marketAt, type RemoteFlags, remoteCommand, showList } from "./command.ts";
import { addVersionCommands } from "./market-versions.ts";
import { describeNextGate, showMarket } from "./show-market.ts";

export function addMarketCommands(program: Command): void {
  const group = program.command("market").description("put, change, list, pause or archive markets");
  addVersionCommands(group);

  remoteCommand(group, "list", "list the markets", "market list")
    .option("--archived", "the archived ones instead")
    .action(async (flags: RemoteFlags & { archived?: boolean }) =>
      showList(
        await (await connect(flags)).markets({ archived: flags.archived }).all(),
        flags,
        "There are no markets yet.",
        [
          { title: "market", cell: ({ id }) => id },
          { title: "version", cell: ({ version }) => `${version}`, align: "right" },
          { title: "links", cell: ({ counts }) => withCommas(counts.links), align: "right" },
          { title: "next gate", cell: describeNextGate },
          { title: "latest round", cell: ({ latestRound }) => latestRound ?? "-" },
        ],
      ),
    );

  remoteCommand(
    group,
    "file <market>",
    "print the market as JSON that put takes",
    "market file rhine > rhine.json",
  ).action(async (id: string, flags: RemoteFlags) => print([await (await marketAt(id, flags)).file()]));

  for (const [name, call, description] of [
    ["show", "get", "show a market's settings and its next gate"],
    ["pause", "pause", "close no more gates"],
    ["resume", "resume", "close gates again"],
    ["archive", "archive", "take no more reports, and leave the list; its rounds stay readable"],
    ["unarchive", "unarchive", "bring an archived market back"],
  ] as const) {
    remoteCommand(group, `${name} <market>`, description, `market ${name} rhine`).action(
      async (id: string, flags: RemoteFlags) => showMarket(await (await marketAt(id, flags))[call](), flags),
    );
  }

  remoteCommand(
    group,
    "operators <market>",
    "list the operators, and who has reported",
    "market operators rhine --waiting",
  )
    .option("--waiting", "only those who have not reported since the last gate")
    .action(async (id: string, flags: RemoteFlags & { waiting?: boolean }) => {
      const operators = (await marketAt(id, flags)).operators({ reported: flags.waiting ? false : undefined });
      await showList(await operators.all(), flags, flags.waiting ? "All have reported." : "There are no operators.", [
        { title: "operator", cell: (operator) => operator.id },
        { title: "holds", cell: ({ holds }) => withCommas(holds), align: "right" },
        { title: "since the last gate", cell: ({ reported }) => (reported ? "reported" : "not reported") },
        { title: "last report", cell: ({ lastReportAt }) => lastReportAt ?? "never" },
      ]);
    });
}
