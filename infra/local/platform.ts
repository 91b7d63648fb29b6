// What the server's own process does for a function, wherever that runs. A sandbox sends these calls as messages.
import type { Address, Change, Item, Query, Queue, Start, Table } from "../../lib/service/ports.ts";
import type { Role } from "./role.ts";
import { countItemBytes, type LevelTable } from "./table/level-table.ts";

export interface TablePlatform {
  getMany(addresses: readonly Address[]): Promise<(Item | undefined)[]>;
  readPage(partition: string, query: Query): Promise<{ sort: string; item: Item }[]>;
  update(address: Address, change: Change): Promise<Item | undefined>;
  delete(address: Address): Promise<void>;
}

export interface Platform extends TablePlatform {
  send: Queue["send"];
  start: Start;
  /** Starts the function that posts a market's webhooks. */
  postNotices(market: string): Promise<void>;
  certifyReceiptKey(): Promise<void>;
}

const UNIT_BYTES = { read: 4096, write: 1024 };

export function tablePlatform(table: LevelTable): TablePlatform {
  return {
    getMany: async (addresses) => table.getMany(addresses),
    readPage: (partition, query) => table.readPage(partition, query),
    update: async (address, change) => table.update(address, change),
    delete: async (address) => table.delete(address),
  };
}

/** The table as a function sees it: each call is checked against its role, and metered as DynamoDB would bill it. */
export function platformTable(platform: TablePlatform, role: Role): Table {
  function record(action: string, unitBytes: number, items: readonly (Item | undefined)[]): void {
    if (!role.isMetered) return;
    const sizes = items.map((item) => countItemBytes(item));
    const bytes = sizes.reduce((sum, size) => sum + size, 0);
    // A query is billed for all its items together, and any other call for each.
    const billed = action === "dynamodb:Query" ? [bytes] : sizes;
    const units = billed.reduce((sum, size) => sum + Math.max(1, Math.ceil(size / unitBytes)), 0);
    role.record(action, { bytes, units });
  }

  async function read(action: string, addresses: readonly Address[]): Promise<(Item | undefined)[]> {
    role.authorize(action);
    const items = await platform.getMany(addresses);
    record(action, UNIT_BYTES.read, items);
    return items;
  }

  return {
    get: async (address) => (await read("dynamodb:GetItem", [address]))[0],
    getMany: async (addresses) => (addresses.length === 0 ? [] : read("dynamodb:BatchGetItem", addresses)),

    async *query(partition, query = {}) {
      role.authorize("dynamodb:Query");
      let page = await platform.readPage(partition, query);
      do {
        const items = page.map(({ item }) => item);
        record("dynamodb:Query", UNIT_BYTES.read, items);
        yield* page;
        if (page.length > 0) page = await platform.readPage(partition, { ...query, after: page[page.length - 1].sort });
      } while (page.length > 0);
    },

    async update(address, change) {
      role.authorize("dynamodb:UpdateItem");
      const item = await platform.update(address, change);
      record("dynamodb:UpdateItem", UNIT_BYTES.write, [item]);
      return item;
    },

    async delete(address) {
      role.authorize("dynamodb:DeleteItem");
      await platform.delete(address);
      record("dynamodb:DeleteItem", UNIT_BYTES.write, [undefined]);
    },
  };
}
