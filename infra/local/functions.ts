import type { KeyObject } from "node:crypto";
import { dynamoTable } from "../../functions/aws/table.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
import type { Announcement, ClearingServices, Telemetry } from "../../lib/service/ports.ts";
import type { FunctionName } from "../settings.ts";
import { type Endpoint, TABLE_NAME } from "./account.ts";
import { folderBlobStore } from "./blob-store.ts";
import { tableClient } from "./clients.ts";
import { type DownloadSettings, downloadLink } from "./downloads.ts";
import { keySigner } from "./keys.ts";
import { Role, type Usage } from "./role.ts";

/** Where a function's resources are. All of it can be sent to a worker. */
export interface Resources extends DownloadSettings {
  readonly table: Endpoint;
  readonly signingKey: KeyObject;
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

export interface LocalFunction {
  readonly role: Role;
  /** Those that are the same on every thread. */
  readonly services: ClearingServices;
  readonly onFailure: (error: Error) => void;
}

/** Logs an invocation that crashed or ran out of time, as Lambda would. */
export function failureLogger(by: FunctionName, notify: Notify): LocalFunction["onFailure"] {
  return ({ message, stack }) => notify({ kind: "log", entry: { by, level: "error", message, fields: { stack } } });
}

export function localFunction(by: FunctionName, resources: Resources, notify: Notify): LocalFunction {
  const role = new Role(by, resources.isMetered ? (usage) => notify({ kind: "usage", usage }) : undefined);
  const services: ClearingServices = {
    ...runtime,
    table: dynamoTable(tableClient(resources.table, role), TABLE_NAME, runtime.sleep),
    blobs: folderBlobStore(resources.paths, role, (name) => downloadLink(resources, name)),
    signer: keySigner(resources.signingKey, role),
    telemetry: {
      log: (level, message, fields) => notify({ kind: "log", entry: { by, level, message, fields } }),
      // Metrics feed alarms and a dashboard, and local mode has neither.
      metric: () => {},
    },
    async announce(announcement) {
      role.authorize("events:PutEvents");
      role.record("events:PutEvents");
      notify({ kind: "announcement", announcement });
    },
  };
  return { role, services, onFailure: failureLogger(by, notify) };
}
