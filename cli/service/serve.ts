import { Client } from "../../client/index.ts";
import rhine from "../../examples/rhine.json" with { type: "json" };
import { type LocalService, startLocalService } from "../../infra/local/service.ts";
import type { Notice } from "../../infra/local/services.ts";
import { checkNetworks } from "../../lib/service/webhooks/guard.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { printable, quote } from "../../lib/support/text.ts";

/** The folder of the built package: the bundler puts every chunk of the command directly in it. */
export const BUILT = new URL(".", import.meta.url);
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** After a signal the process ends within this time, whatever is stuck. */
const TIDYING_MILLISECONDS = 20_000;
const ADMIN_KEY = "EDGEFAIR_ADMIN_KEY";
const EXAMPLE = { market: "rhine-example", every: "5m", operator: "bargeco" } as const;

export interface ServeFlags {
  readonly port: number;
  readonly host: string;
  readonly data: string;
  readonly example: boolean;
  readonly keepRoundsDays?: number;
  readonly keepReportsDays?: number;
  readonly webhookNetwork?: string[];
}

export async function serve(flags: ServeFlags): Promise<void> {
  const { port, host, data, example, webhookNetwork: webhookNetworks = [] } = flags;
  const retention = { roundDays: flags.keepRoundsDays, reportDays: flags.keepReportsDays };
  checkNetworks(webhookNetworks, "--webhook-network");
  const givenKey = process.env[ADMIN_KEY]?.trim() || undefined;
  if (givenKey !== undefined && !/^[!-~]+$/.test(givenKey)) {
    refuse(ADMIN_KEY, "may hold only ASCII letters, digits and punctuation, since it travels in a header");
  }
  const stopped = stopSignal();
  const service = await startLocalService({
    port,
    host,
    data,
    retention,
    webhookNetworks,
    adminKey: givenKey,
    built: BUILT,
    notify: show,
  });
  try {
    const signIn = (key: string): string => `${service.url}/#key=${key}`;
    const lines = [`edgefair is serving ${service.url}, with its data in ${printable(service.paths.root)}`, ""];
    if (!/^(127\.|::1$)/.test(host)) {
      lines.push(`It listens on ${host} without TLS, so keys travel in the clear: put a proxy in front.`, "");
    }
    if (givenKey === undefined) {
      lines.push("Sign in to the console as the admin:", `  ${signIn(service.adminKey)}`);
    } else {
      lines.push(`The console is at that address. Sign in as the admin with the key in ${ADMIN_KEY}.`);
    }
    if (service.isFirstStart && example) {
      const operatorKey = await addExample(service);
      lines.push(
        "",
        `The example market ${quote(EXAMPLE.market)} clears every ${EXAMPLE.every}.`,
        `Sign in as its operator ${quote(EXAMPLE.operator)}, with a key that is shown only this once:`,
        `  ${signIn(operatorKey)}`,
      );
    }
    process.stdout.write(`${lines.join("\n")}\n\nPress Ctrl-C to stop.\n`);
    await Promise.race([stopped, service.failed.then((error) => Promise.reject(error))]);
  } finally {
    await service.stop();
  }
}

/** Gives an operator's key. A first round is started, so that the console has something to show. */
async function addExample({ url, adminKey }: LocalService): Promise<string> {
  const market = new Client({ url, key: adminKey }).market(EXAMPLE.market);
  await market.put(rhine, { every: EXAMPLE.every });
  const { key } = await market.issueKey(EXAMPLE.operator);
  await market.closeGate();
  return key;
}

/** Rounds and troubles are for the terminal. The rest is in the log file. */
function show(notice: Notice): void {
  if (notice.kind === "announcement") {
    const { market, round, total } = notice.announcement;
    process.stderr.write(`Published round ${round} of ${quote(market)}, total ${total}.\n`);
  } else if (notice.kind === "log" && notice.entry.level !== "info") {
    const { by, message, fields } = notice.entry;
    const { stack: _stack, ...facts } = fields;
    const detail = Object.keys(facts).length === 0 ? "" : ` ${JSON.stringify(facts)}`;
    process.stderr.write(`edgefair: ${by}: ${printable(message + detail)}\n`);
  }
}

/** Gives the signal that asks this process to stop, so that it can tidy up first. */
export function stopSignal(): Promise<NodeJS.Signals> {
  // `npm start` passes on the Ctrl-C that the terminal has already sent, so a second signal does not force an exit.
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, () => {
        setTimeout(() => process.exit(), TIDYING_MILLISECONDS).unref();
        resolve(signal);
      });
    }
  });
}
