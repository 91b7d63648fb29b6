// The ports, as local mode supplies them to a function.
import { runtime, secretSigner } from "../../functions/handlers/runtime.ts";
import type { Handler } from "../../functions/handlers/typed.ts";
import { hashInThread } from "../../functions/threads/hash-in-thread.ts";
import type {
  Announcement,
  ApiServices,
  ClearingServices,
  Queue,
  Start,
  Table,
  Telemetry,
  UpkeepServices,
} from "../../lib/service/ports.ts";
import type { FunctionName } from "../settings.ts";
import { folderBlobStore } from "./blob-store.ts";
import { type DownloadSettings, makeDownloadLink } from "./downloads.ts";
import { keySigner } from "./keys.ts";
import { asLambda, type Invoke } from "./lambda.ts";
import type { LevelTable } from "./table/level-table.ts";

type TableCalls = Pick<Table, "getMany" | "update" | "delete"> & Pick<LevelTable, "readPage">;

/** Where a function's resources are. All of it can be sent to a sandbox. */
export interface Resources extends DownloadSettings {
  /** In PEM. */
  readonly signingKey: string;
  readonly receiptSecret: string;
  readonly adminKey: string;
  readonly webhookNetworks: readonly string[];
  readonly consoleFolder: string;
}

export interface LogEntry {
  readonly by: FunctionName;
  readonly level: Parameters<Telemetry["log"]>[0];
  readonly message: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** A function's log lines and events, which on AWS go to CloudWatch and EventBridge. */
export type Notice =
  | { readonly kind: "log"; readonly entry: LogEntry }
  | { readonly kind: "announcement"; readonly announcement: Announcement };

export type Notify = (notice: Notice) => void;

export type LocalServices = ApiServices & ClearingServices & UpkeepServices;

/** Logs an invocation that crashed or ran out of time, as Lambda would. */
export function failureLogger(by: FunctionName, notify: Notify): (error: Error) => void {
  return ({ message, stack }) => notify({ kind: "log", entry: { by, level: "error", message, fields: { stack } } });
}

/** Creates a function's handler over the local ports, and returns what invokes it. */
export function createFunction<Answer>(
  by: FunctionName,
  { resources, platform, notify }: { resources: Resources; platform: Platform; notify: Notify },
  createHandler: (services: LocalServices) => Handler<Answer>,
): Invoke<unknown, Answer> {
  const handler = createHandler({
    ...runtime,
    table: tablePort(platform),
    blobs: folderBlobStore(resources.paths, (name) => makeDownloadLink(resources, name)),
    signer: keySigner(resources.signingKey),
    receiptSigner: secretSigner(async () => resources.receiptSecret),
    webhookNetworks: resources.webhookNetworks,
    hashChunks: hashInThread,
    adminKey: async () => resources.adminKey,
    telemetry: {
      log: (level, message, fields) => notify({ kind: "log", entry: { by, level, message, fields } }),
      // Metrics feed alarms and a dashboard, and local mode has neither.
      metric: () => {},
    },
    queue: { send: platform.send },
    start: platform.start,
    certifyReceiptKey: platform.certifyReceiptKey,
    async announce(announcement) {
      notify({ kind: "announcement", announcement });
      await platform.postNotices(announcement.market);
    },
  });
  return asLambda(by, handler);
}

/** What only the server's own process can do for a function. A sandbox sends these calls to it as messages. */
export interface Platform extends TableCalls {
  send: Queue["send"];
  start: Start;
  /** Starts the function that posts a market's webhooks. */
  postNotices(market: string): Promise<void>;
  certifyReceiptKey(): Promise<void>;
}

/** The table's port, over the table itself or a sandbox's messages to it. */
export function tablePort(calls: TableCalls | LevelTable): Table {
  return {
    get: async (address) => (await calls.getMany([address]))[0],
    getMany: async (addresses) => (addresses.length === 0 ? [] : calls.getMany(addresses)),
    update: async (address, change) => calls.update(address, change),
    delete: async (address) => calls.delete(address),
    async *query(partition, query = {}) {
      let page = await calls.readPage(partition, query);
      while (page.length > 0) {
        yield* page;
        page = await calls.readPage(partition, { ...query, after: page[page.length - 1].sort });
      }
    },
  };
}
