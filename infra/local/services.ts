// The ports, as local mode supplies them to a function.
import { secretSigner } from "../../functions/handlers/memory-signer.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
import type { Handler } from "../../functions/handlers/typed.ts";
import { hashInThread } from "../../functions/threads/hash-in-thread.ts";
import type {
  Announcement,
  ApiServices,
  ClearingServices,
  Telemetry,
  UpkeepServices,
} from "../../lib/service/ports.ts";
import type { FunctionName } from "../settings.ts";
import { folderBlobStore } from "./blob-store.ts";
import { type DownloadSettings, makeDownloadLink } from "./downloads.ts";
import { keySigner } from "./keys.ts";
import { asLambda, type Invoke } from "./lambda.ts";
import { type Platform, tablePort } from "./platform.ts";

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

/** What a function tells the world, in place of CloudWatch and EventBridge. */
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
