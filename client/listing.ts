import type { Page } from "../lib/api/common.ts";
import { limits } from "../lib/limits.ts";

interface PageOptions {
  readonly cursor?: string;
  readonly limit?: number;
}

interface ListedPage<Item> extends Page<Item> {
  /** In a history, the rounds that are left out because they are damaged or removed. */
  readonly unreadable?: readonly string[] | undefined;
}

/** A list that is fetched as it is read: loop over it with `for await`, or take `all()` or one `page()`. */
export interface Listing<Item> extends AsyncIterable<Item> {
  all(): Promise<Item[]>;
  /** The next `limit` items, or fewer only at the end of the list. */
  page(options?: PageOptions): Promise<ListedPage<Item>>;
}

export function listing<Item>(fetchPage: (options: PageOptions) => Promise<ListedPage<Item>>): Listing<Item> {
  async function page({ cursor, limit = 100 }: PageOptions = {}): Promise<ListedPage<Item>> {
    const items: Item[] = [];
    const unreadable: string[] = [];
    let next = cursor;
    do {
      const fetched = await fetchPage({ cursor: next, limit: Math.min(limit - items.length, limits.itemsInPage) });
      items.push(...fetched.items);
      unreadable.push(...(fetched.unreadable ?? []));
      next = fetched.next ?? undefined;
    } while (next !== undefined && items.length < limit);
    return { items, next: next ?? null, ...(unreadable.length > 0 && { unreadable }) };
  }

  return {
    page,
    all: async () => (await page({ limit: Number.POSITIVE_INFINITY })).items,
    async *[Symbol.asyncIterator]() {
      let cursor: string | undefined;
      do {
        const { items, next } = await fetchPage({ cursor, limit: limits.itemsInPage });
        yield* items;
        cursor = next ?? undefined;
      } while (cursor !== undefined);
    },
  };
}
