// The deployed handlers, wired as the stack wires them. Quick work runs in the server's process, beside the table.
// Whatever may compute for long or take much memory runs in a sandbox.
import { createApiHandler } from "../../functions/handlers/api.ts";
import { createIngestHandler } from "../../functions/handlers/ingest.ts";
import { createTickHandler } from "../../functions/handlers/tick.ts";
import { FUNCTIONS, type FunctionName } from "../settings.ts";
import type { GatewayTargets, InvokeApi } from "./gateway.ts";
import { asLambda, inTurn } from "./lambda.ts";
import { type Platform, tablePlatform } from "./platform.ts";
import { directQueue } from "./queue.ts";
import type { SandboxedFunction } from "./sandbox/messages.ts";
import { SandboxPool } from "./sandbox/pool.ts";
import { repeatEvery } from "./scheduler.ts";
import { equipFunction, failureLogger, type LocalFunction, type Notify, type Resources } from "./services.ts";
import type { LevelTable } from "./table/level-table.ts";

const REQUESTS_AT_ONCE = 32;
/** No account's quota holds here, so the functions that hold a whole market get more than on AWS. */
const MARKET_HEAP_MEGABYTES = 8192;

export interface LocalFunctions extends Omit<GatewayTargets, "download"> {
  readonly stop: () => Promise<void>;
}

export interface FunctionsOptions {
  readonly table: LevelTable;
  readonly resources: Resources;
  readonly sandboxFile: URL;
  readonly notify: Notify;
}

export function startFunctions({ table, resources, sandboxFile, notify }: FunctionsOptions): LocalFunctions {
  const equip = (name: FunctionName): LocalFunction => equipFunction(name, resources, platform, notify);
  const synced = async <T>(work: Promise<T>): Promise<T> => work.finally(() => table.synced());

  const platform: Platform = {
    ...tablePlatform(table),
    send: (message) => queue.send(message),
    start: async (name, event) => pools[name].start(event),
  };
  // These functions write blobs and announce rounds on the strength of what the table says, so that must be on disk.
  const syncedPlatform: Platform = {
    ...platform,
    getMany: (addresses) => synced(platform.getMany(addresses)),
    update: (address, change) => synced(platform.update(address, change)),
  };

  function createPool(name: SandboxedFunction, heapMegabytes: number, platform: Platform): SandboxPool {
    const options = { file: sandboxFile, name, heapMegabytes, resources, platform, notify };
    return new SandboxPool(options, failureLogger(name, notify));
  }
  const pools = {
    api: createPool("api", FUNCTIONS.api.memoryMegabytes, platform),
    clearing: createPool("clearing", MARKET_HEAP_MEGABYTES, syncedPlatform),
    upload: createPool("upload", MARKET_HEAP_MEGABYTES, syncedPlatform),
  };
  pools.clearing.warm();

  const [api, ingest, tick] = [equip("api"), equip("ingest"), equip("tick")];
  const queue = directQueue(asLambda(ingest.role, createIngestHandler(ingest.services)));
  const invokeApi = inTurn(REQUESTS_AT_ONCE, asLambda(api.role, createApiHandler(api.services, resources)));
  const invokeTick = asLambda(tick.role, createTickHandler(tick.services));
  // Gates fall on whole seconds. A pass at each also sees a market that was made a moment ago.
  const stopTicks = repeatEvery(1000, () => invokeTick({ watchSeconds: 0 }).catch(failureLogger("tick", notify)));

  return {
    // No answer leaves before all that it rests on is on disk.
    api: (event) => synced(invokeApi(event)),
    sandboxedApi: (event) => synced(pools.api.invoke(event) as ReturnType<InvokeApi>),
    onFailure: failureLogger("api", notify),
    async stop() {
      await stopTicks();
      await Promise.all(Object.values(pools).map((pool) => pool.stop()));
    },
  };
}
