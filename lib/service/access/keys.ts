// Operators' and auditors' keys. A key names its own item, and only its hash is stored there.
import type { Caller, Key, NewKey } from "../../api/keys.ts";
import { Refusal } from "../../api/problems.ts";
import { sha256 } from "../../signed/hash.ts";
import { quote } from "../../support/text.ts";
import type { ApiServices, CoreServices, Item } from "../ports.ts";
import { addresses, DIGEST_LENGTH, digest, partitions } from "../storage/addresses.ts";
import { formatTime, formatTimeOrNull } from "../timing.ts";

const ID = "[0-9a-f]{16}";
const KEY = new RegExp(`^ef_([0-9a-f]{${DIGEST_LENGTH}})_(${ID})_[0-9a-f]{48}$`);

/** A revoked key is also flagged, so that an instance with a slow clock refuses it too. */
function isActive({ endsAt, revoked }: Item, now: number): boolean {
  return revoked === undefined && (endsAt === undefined || now < +endsAt);
}

function decodeKey(id: string, item: Item, now: number): Key {
  const operator = (item.operator as string | undefined) ?? null;
  return {
    id,
    role: operator === null ? "auditor" : "operator",
    operator,
    createdAt: formatTime(+item.createdAt),
    endsAt: formatTimeOrNull((item.endsAt as number | undefined) ?? null),
    active: isActive(item, now),
  };
}

/** The key is read afresh for each request, so that a revocation holds at once. */
export async function findCaller(services: ApiServices, key: string): Promise<Caller | undefined> {
  // Hashes are compared, so the time that a comparison takes says nothing of the key.
  const hash = sha256(key);
  const [, marketDigest, id] = KEY.exec(key) ?? [];
  const item = id === undefined ? undefined : await services.table.get(addresses.key(marketDigest, id));
  if (item?.hash === hash) {
    const { role, operator, active } = decodeKey(id, item, services.now());
    return active ? { role, market: `${item.market}`, operator } : undefined;
  }
  const isAdmin = hash === sha256(await services.adminKey());
  return isAdmin ? { role: "admin", market: null, operator: null } : undefined;
}

/** With no operator, the key is an auditor's. */
export async function issueKey(services: CoreServices, market: string, operator: string | null): Promise<NewKey> {
  const id = services.random(8);
  const key = `ef_${digest(market)}_${id}_${services.random(24)}`;
  const set = { market, hash: sha256(key), createdAt: services.now(), ...(operator !== null && { operator }) };
  await services.table.update(addresses.key(digest(market), id), { set });
  return { ...decodeKey(id, set, services.now()), key };
}

export async function readKey({ table, now }: CoreServices, market: string, id: string): Promise<Key> {
  const item = new RegExp(`^${ID}$`).test(id) ? await table.get(addresses.key(digest(market), id)) : undefined;
  if (item === undefined) throw new Refusal("not-found", `this market has no key with the id ${quote(id)}`);
  return decodeKey(id, item, now());
}

/** Ends a key that exists, after a grace period or at once. An earlier end is never postponed. */
export async function endKey(services: CoreServices, market: string, id: string, graceSeconds: number): Promise<Key> {
  const address = addresses.key(digest(market), id);
  const endsAt = services.now() + graceSeconds * 1000;
  if (graceSeconds === 0) await services.table.update(address, { set: { revoked: 1 } });
  const { endsAt: earlier } = await readKey(services, market, id);
  if (earlier === null || Date.parse(earlier) > endsAt) await services.table.update(address, { set: { endsAt } });
  return readKey(services, market, id);
}

export async function* queryKeys({ table, now }: CoreServices, market: string, after?: string): AsyncGenerator<Key> {
  for await (const { sort, item } of table.query(partitions.keys(digest(market)), { after })) {
    yield decodeKey(sort, item, now());
  }
}
