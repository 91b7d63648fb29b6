// The ports, as local mode supplies them to a function.
import { secretSigner } from "../../functions/handlers/memory-signer.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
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
import { type Platform, platformTable } from "./platform.ts";
import { Role, type Usage } from "./role.ts";

/** Where a function's resources are. All of it can be sent to a sandbox. */
export interface Resources extends DownloadSettings {
  /** In PEM. */
  readonly signingKey: string;
  readonly receiptSecret: string;
  readonly adminKey: string;
  readonly webhookNetworks: readonly string[];
  readonly consoleFolder: string;
  readonly isMetered: boolean;
}

export interface LogEntry {
  readonly by: FunctionName;
  readonly level: Parameters<Telemetry["log"]>[0];
  readonly message: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

/** What a function tells the world, in place of CloudWatch, EventBridge and the bill. */
export type Notice =
  | { readonly kind: "log"; readonly entry: LogEntry }
  | { readonly kind: "announcement"; readonly announcement: Announcement }
  | { readonly kind: "usage"; readonly usage: Usage };

export type Notify = (notice: Notice) => void;

/** Every function gets all of them, and its role refuses what it may not use. */
export type LocalServices = ApiServices & ClearingServices & UpkeepServices;

export interface LocalFunction {
  readonly role: Role;
  readonly services: LocalServices;
}

/** Logs an invocation that crashed or ran out of time, as Lambda would. */
export function failureLogger(by: FunctionName, notify: Notify): (error: Error) => void {
  return ({ message, stack }) => notify({ kind: "log", entry: { by, level: "error", message, fields: { stack } } });
}

export function equipFunction(
  by: FunctionName,
  resources: Resources,
  platform: Platform,
  notify: Notify,
): LocalFunction {
  const role = new Role(by, resources.isMetered ? (usage) => notify({ kind: "usage", usage }) : undefined);
  const services: LocalServices = {
    ...runtime,
    table: platformTable(platform, role),
    blobs: folderBlobStore(resources.paths, role, (name) => makeDownloadLink(resources, name)),
    signer: keySigner(resources.signingKey, role),
    receiptSigner: secretSigner(async () => resources.receiptSecret),
    webhookNetworks: resources.webhookNetworks,
    hashChunks: hashInThread,
    adminKey: async () => resources.adminKey,
    telemetry: {
      log: (level, message, fields) => notify({ kind: "log", entry: { by, level, message, fields } }),
      // Metrics feed alarms and a dashboard, and local mode has neither.
      metric: () => {},
    },
    queue: {
      async send(message) {
        role.authorize("sqs:SendMessage");
        role.record("sqs:SendMessage", { bytes: message.body.length });
        await platform.send(message);
      },
    },
    async start(name, event) {
      role.authorize(`lambda:InvokeFunction ${name}`);
      await platform.start(name, event);
    },
    async certifyReceiptKey() {
      role.authorize("lambda:InvokeFunction upkeep");
      await platform.certifyReceiptKey();
    },
    async announce(announcement) {
      role.authorize("events:PutEvents");
      role.record("events:PutEvents");
      notify({ kind: "announcement", announcement });
      await platform.postNotices(announcement.market);
    },
  };
  return { role, services };
}
