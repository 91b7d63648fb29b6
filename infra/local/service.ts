// The whole service on one machine: the deployed handlers, wired as the stack wires them.
import { randomUUID } from "node:crypto";
import { fileURLToPath } from "node:url";
import { createApiHandler } from "../../functions/handlers/api.ts";
import { createTickHandler } from "../../functions/handlers/tick.ts";
import type { Start } from "../../lib/service/ports.ts";
import { removeOldUploads } from "./blob-store.ts";
import { openDataFolder, type Paths } from "./data-folder.ts";
import { serveDownload } from "./downloads.ts";
import { failureLogger, localFunction, type Notify, type Resources } from "./functions.ts";
import { startGateway } from "./gateway.ts";
import { startIngestion } from "./ingestion.ts";
import { makeSigningKey, readSigningKey, storedAdminKey } from "./keys.ts";
import { asLambda, inTurn } from "./lambda.ts";
import { LogFile } from "./log-file.ts";
import type { Role } from "./role.ts";
import { tickEverySecond } from "./scheduler.ts";
import { makeTable, startTable } from "./table.ts";
import { WorkerFunction } from "./workers.ts";

const REQUESTS_AT_ONCE = 32;

export interface LocalOptions {
  /** 0 for any free port. */
  readonly port: number;
  readonly data: string;
  /** The data folder's own, unless it is given. */
  readonly adminKey?: string;
  /** The folder of the built package, which holds the worker and the console. */
  readonly built: URL;
  readonly notify?: Notify;
  /** Whether `notify` also hears of all that AWS would bill. */
  readonly isMetered?: boolean;
}

export interface LocalService {
  readonly url: string;
  readonly adminKey: string;
  readonly paths: Paths;
  readonly isFirstStart: boolean;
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

/** What `atStop` is given runs last first. */
async function assemble(options: LocalOptions, atStop: (undo: Undo) => void): Promise<Omit<LocalService, "stop">> {
  // The port comes first, so that a start that finds it busy leaves no folder behind.
  const gateway = await startGateway(options.port);
  atStop(gateway.stop);
  const { paths, isNew, release } = await openDataFolder(options.data, async (paths) => {
    await Promise.all([makeTable(paths.table), makeSigningKey(paths)]);
  });
  atStop(release);
  const adminKey = options.adminKey ?? (await storedAdminKey(paths));
  const signingKey = await readSigningKey(paths);
  await removeOldUploads(paths);

  const logFile = new LogFile(paths.log);
  atStop(() => logFile.flush());
  const notify: Notify = (notice) => {
    if (notice.kind === "log") logFile.write(notice.entry);
    options.notify?.(notice);
  };

  const table = await startTable(paths.table);
  atStop(table.stop);
  const resources: Resources = {
    paths,
    signingKey,
    table: table.endpoint,
    gatewayUrl: gateway.url,
    linkSecret: randomUUID(),
    isMetered: options.isMetered ?? false,
  };

  const inWorkers = (name: Parameters<Start>[0]): WorkerFunction => {
    const file = new URL("local-worker.js", options.built);
    const workerFunction = new WorkerFunction({
      file,
      name,
      resources,
      notify,
      onFailure: failureLogger(name, notify),
    });
    atStop(() => workerFunction.stop());
    return workerFunction;
  };
  const heavy = { clearing: inWorkers("clearing"), upload: inWorkers("upload") };
  heavy.clearing.warm();
  const starterFor =
    (role: Role): Start =>
    async (name, event) => {
      role.authorize(`lambda:InvokeFunction ${name}`);
      heavy[name].start(event);
    };

  const [api, ingest, tick] = (["api", "ingest", "tick"] as const).map((by) => localFunction(by, resources, notify));
  const { queue, stop: stopIngestion } = await startIngestion(ingest, api.role);
  atStop(stopIngestion);
  const tickHandler = createTickHandler({ ...tick.services, start: starterFor(tick.role) });
  atStop(tickEverySecond(asLambda(tick.role, tickHandler), tick.onFailure));

  const apiHandler = createApiHandler(
    { ...api.services, queue, start: starterFor(api.role), adminKey: async () => adminKey },
    { consoleFolder: fileURLToPath(new URL("console", options.built)) },
  );
  gateway.open({
    api: inTurn(REQUESTS_AT_ONCE, asLambda(api.role, apiHandler)),
    download: (request, response) => serveDownload(resources, request, response),
    onFailure: api.onFailure,
  });
  // Once more, so that requests under way end while all that they need still runs.
  atStop(gateway.stop);
  return { url: gateway.url, adminKey, paths, isFirstStart: isNew };
}
