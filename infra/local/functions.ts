// The deployed handlers, wired as the stack wires them. Quick work runs in the server's process, beside the table.
// Whatever may compute for long or take much memory runs in a sandbox.

import type { SQSBatchResponse } from "aws-lambda";
import { limitFunction } from "p-limit";
import { createApiHandler } from "../../functions/handlers/api.ts";
import { createNotifyHandler, createTickHandler } from "../../functions/handlers/background.ts";
import { createIngestHandler } from "../../functions/handlers/ingest.ts";
import { createUpkeepHandler } from "../../functions/handlers/upkeep.ts";
import { createNoticePoster } from "../../functions/webhooks/post-notice.ts";
import type { Queue } from "../../lib/service/ports.ts";
import type { Retention } from "../../lib/service/rounds/retention.ts";
import { EXPIRY_MINUTES, FUNCTIONS, type FunctionName } from "../settings.ts";
import { removeOldUploads } from "./blob-store.ts";
import type { GatewayTargets, InvokeApi } from "./gateway.ts";
import type { Invoke } from "./lambda.ts";
import { awsError, QUOTAS } from "./quotas.ts";
import type { SandboxedFunction } from "./sandbox/messages.ts";
import { SandboxPool } from "./sandbox/pool.ts";
import { createFunction, failureLogger, type Notify, type Platform, type Resources, tablePort } from "./services.ts";
import type { LevelTable } from "./table/level-table.ts";

/** A timer can fire a moment early, and a gate must already be due. */
const LATE_MILLISECONDS = 2;
/** Requests share one thread, so a burst would time out together. The rest queue, and their timeouts start later. */
const REQUESTS_AT_ONCE = 32;
const NOTICE_RETRY_MILLISECONDS = 5000;
/** For clearing and upload. It is more than on AWS, since no account quota applies here. */
const MARKET_HEAP_MEGABYTES = 8192;

export interface LocalFunctions extends Omit<GatewayTargets, "download"> {
  readonly stop: () => Promise<void>;
}

export interface FunctionsOptions {
  readonly table: LevelTable;
  readonly resources: Resources;
  readonly sandboxFile: URL;
  readonly notify: Notify;
  readonly retention?: Retention;
}

export function startFunctions({ table, resources, sandboxFile, notify, retention }: FunctionsOptions): LocalFunctions {
  let isStopped = false;
  // Stopping cuts short whatever runs in the background, and the next start takes it up again.
  const tell: Notify = (notice) => (isStopped ? undefined : notify(notice));
  const logFailure = (name: FunctionName): ((error: Error) => void) => failureLogger(name, tell);
  const synced = async <T>(work: Promise<T>): Promise<T> => work.finally(() => table.synced());

  const platform: Platform = {
    ...tablePort(table),
    readPage: (partition, query) => table.readPage(partition, query),
    send: (message) => queue.send(message),
    start: async (name, event) => pools[name].start(event),
    postNotices: async (market) => void invokeNotify({ market }).catch(logFailure("notify")),
    certifyReceiptKey: async () => void (await invokeUpkeep({ task: "certify" })),
  };
  // Clearing and upload act on what they read, by writing blobs and announcing rounds, so it must be on disk first.
  const syncedPlatform: Platform = {
    ...platform,
    getMany: (addresses) => synced(platform.getMany(addresses)),
    update: (address, change) => synced(platform.update(address, change)),
  };

  function createPool(name: SandboxedFunction, heapMegabytes: number, platform: Platform): SandboxPool {
    const options = { file: sandboxFile, name, heapMegabytes, resources, platform, notify };
    return new SandboxPool(options, logFailure(name));
  }
  const pools = {
    api: createPool("api", FUNCTIONS.api.memoryMegabytes, platform),
    clearing: createPool("clearing", MARKET_HEAP_MEGABYTES, syncedPlatform),
    upload: createPool("upload", MARKET_HEAP_MEGABYTES, syncedPlatform),
  };
  pools.clearing.warm();

  const here = { resources, platform, notify: tell };
  const postNotice = createNoticePoster(resources.webhookNetworks);
  const queue = directQueue(createFunction("ingest", here, createIngestHandler));
  const invokeApi = limitFunction(
    createFunction("api", here, (services) => createApiHandler(services, resources)),
    { concurrency: REQUESTS_AT_ONCE },
  );
  const invokeTick = createFunction("tick", here, createTickHandler);
  const invokeUpkeep = createFunction("upkeep", here, (services) => createUpkeepHandler(services, { retention }));
  const invokeNotify = createFunction("notify", here, (services) => createNotifyHandler({ ...services, postNotice }));

  const schedules = [
    // Gates fall on whole seconds. Ticking each second also finds new markets at once.
    repeatEvery(1000, () => invokeTick({ watchSeconds: 0 }).catch(logFailure("tick"))),
    repeatEvery(NOTICE_RETRY_MILLISECONDS, () => invokeNotify({}).catch(logFailure("notify"))),
    repeatEvery(EXPIRY_MINUTES * 60_000, () =>
      Promise.all([invokeUpkeep({ task: "expire" }), removeOldUploads(resources.paths)]).catch(logFailure("upkeep")),
    ),
  ];

  return {
    // A response waits until every earlier change is on disk.
    api: (event) => synced(invokeApi(event)),
    sandboxedApi: (event) => synced(pools.api.invoke(event) as ReturnType<InvokeApi>),
    onFailure: logFailure("api"),
    async stop() {
      isStopped = true;
      for (const stopSchedule of schedules) stopSchedule();
      await Promise.all(Object.values(pools).map((pool) => pool.stop()));
    },
  };
}

/** Stands in for SQS. Queueing would only delay the write that makes a report durable, so ingest is called at once. */
function directQueue(ingest: Invoke<unknown, SQSBatchResponse>): Queue {
  return {
    async send({ body, group, id }) {
      if (body.length > QUOTAS.messageBytes) throw awsError("InvalidParameterValue", "a message holds 1 MiB");
      const { batchItemFailures } = await ingest({
        Records: [{ messageId: id, body, attributes: { MessageGroupId: group } }],
      });
      if (batchItemFailures.length > 0) throw awsError("NotStored", "ingest could not store the report");
    },
  };
}

/** Does the work now, and then at each whole multiple of the period. Returns a function that stops it. */
function repeatEvery(milliseconds: number, work: () => Promise<unknown>): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;
  async function repeat(): Promise<void> {
    await work();
    if (!isStopped) timer = setTimeout(repeat, milliseconds - (Date.now() % milliseconds) + LATE_MILLISECONDS);
  }
  void repeat();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
