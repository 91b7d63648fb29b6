// The whole service on one machine.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Retention } from "../../lib/service/rounds/retention.ts";
import { type DataFormat, FolderDamage, openDataFolder, type Paths } from "./data-folder.ts";
import { serveDownload } from "./downloads.ts";
import { startFunctions } from "./functions.ts";
import { startGateway } from "./gateway.ts";
import { generateSigningKey, readSecret, readSigningKey, writeSigningKey } from "./keys.ts";
import { LogFile } from "./log-file.ts";
import type { Notify, Resources } from "./services.ts";
import { checkTable, createTable, openTable } from "./table/open-table.ts";

export interface LocalOptions {
  /** 0 for any free port. */
  readonly port: number;
  /** The address to listen on: 127.0.0.1, unless it is given. */
  readonly host?: string;
  readonly data: string;
  /** The data folder's own, unless it is given. */
  readonly adminKey?: string;
  readonly retention?: Retention;
  readonly webhookNetworks?: readonly string[];
  /** The folder of the built package, which holds the sandbox and the console. */
  readonly built: URL;
  readonly notify?: Notify;
}

export interface LocalService {
  readonly url: string;
  readonly adminKey: string;
  readonly paths: Paths;
  readonly isFirstStart: boolean;
  /** Resolves if the disk fails. The service then answers nothing more, and should be stopped. */
  readonly failed: Promise<Error>;
  readonly stop: () => Promise<void>;
}

type Undo = () => void | Promise<void>;

export async function startLocalService(options: LocalOptions): Promise<LocalService> {
  const undos: Undo[] = [];
  const stop = async (): Promise<void> => {
    for (const undo of undos.splice(0).reverse()) await undo();
  };
  try {
    return { ...(await assemble(options, (undo) => undos.push(undo))), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The callbacks given to `atStop` run in reverse order. */
async function assemble(options: LocalOptions, atStop: (undo: Undo) => void): Promise<Omit<LocalService, "stop">> {
  // The port comes first, so that a start that finds it busy leaves no folder behind.
  const gateway = await startGateway(options.port, options.host);
  atStop(gateway.stop);
  const { paths, format, isNew, release } = await openDataFolder(options.data, async (paths) => {
    await Promise.all([createTable(paths), writeSigningKey(paths, generateSigningKey())]);
  });
  atStop(release);
  if (!isNew) await checkFolder(paths, format);
  const resources: Resources = {
    paths,
    signingKey: await readSigningKey(paths),
    adminKey: options.adminKey ?? (await readSecret(paths, "adminKey")),
    receiptSecret: await readSecret(paths, "receiptKey"),
    webhookNetworks: options.webhookNetworks ?? [],
    consoleFolder: fileURLToPath(new URL("console", options.built)),
    linkSecret: randomUUID(),
  };
  const table = await openTable(paths, format);
  atStop(() => table.close());

  const logFile = new LogFile(paths.log);
  atStop(() => logFile.flush());
  const notify: Notify = (notice) => {
    if (notice.kind === "log") logFile.write(notice.entry);
    options.notify?.(notice);
  };

  const sandboxFile = new URL("sandbox.js", options.built);
  const functions = startFunctions({ table, resources, notify, sandboxFile, retention: options.retention });
  atStop(functions.stop);
  gateway.open({ ...functions, download: (request, response) => serveDownload(resources, request, response) });
  // Registered again to run first, so that open requests finish while the functions and the table are still up.
  atStop(gateway.stop);
  return { url: gateway.url, adminKey: resources.adminKey, paths, isFirstStart: isNew, failed: table.failed };
}

async function checkFolder(paths: Paths, format: DataFormat): Promise<void> {
  if (existsSync(paths.unrecovered)) {
    const risk = "As it is, it could revive revoked keys or fork the chain of rounds";
    const advice = "Run: edgefair restore BACKUP --data FOLDER";
    throw new Error(`${paths.root} is a backup, or its restore was cut short. ${risk}.\n${advice}`);
  }
  await checkTable(paths, format).catch((error) => {
    if (!(error instanceof FolderDamage)) throw error;
    const advice = `Run "edgefair restore BACKUP --data ${paths.root}", or leave BACKUP out to keep what can be read.`;
    throw new FolderDamage(`${error.message}\nNothing was changed. ${advice}`);
  });
}
