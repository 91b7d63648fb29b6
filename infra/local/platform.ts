import type { Queue, Start, Table } from "../../lib/service/ports.ts";
import type { LevelTable } from "./table/level-table.ts";

type TableCalls = Pick<Table, "getMany" | "update" | "delete"> & Pick<LevelTable, "readPage">;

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
