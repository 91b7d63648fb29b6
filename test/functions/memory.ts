// The table and the blob store in memory. table.test.ts holds this table to the real adapter on dynalite.
export function memoryTable() {
  const partitions = new Map();
  const read = ({ partition, sort }) => structuredClone(partitions.get(partition)?.get(sort));
  const all = (fields, test) => Object.entries(fields ?? {}).every(([name, value]) => test(name, value));
  return {
    partitions,
    get: async (address) => read(address),
    getMany: async (addresses) => addresses.map(read),
    async *query(partition, { after, newestFirst } = {}) {
      const sorts = [...(partitions.get(partition)?.keys() ?? [])].sort();
      for (const sort of newestFirst ? sorts.reverse() : sorts) {
        if (after !== undefined && (newestFirst ? sort >= after : sort <= after)) continue;
        yield { sort, item: read({ partition, sort }) };
      }
    },
    delete: async ({ partition, sort }) => void partitions.get(partition)?.delete(sort),
    async update(address, { set, add = {}, when = {} }) {
      const item = read(address) ?? {};
      const holds =
        all(when.equal, (name, value) => item[name] === value) &&
        all(when.above, (name, value) => item[name] > value) &&
        all(when.below, (name, value) => !(item[name] >= value)) &&
        (when.absent ?? []).every((name) => !(name in item));
      if (!holds) return undefined;
      Object.assign(item, set);
      for (const [name, value] of Object.entries(add)) item[name] = (item[name] ?? 0) + value;
      if (Buffer.byteLength(JSON.stringify(item)) > 400 * 1024) throw new Error("the item is too large");
      if (!partitions.has(address.partition)) partitions.set(address.partition, new Map());
      partitions.get(address.partition).set(address.sort, item);
      return read(address);
    },
  };
}

const failure = (name) => Object.assign(new Error(name), { name });

export function memoryBlobStore() {
  const stored = new Map();
  return {
    stored,
    put: async (name, bytes) => void stored.set(name, bytes),
    async get(name, range) {
      const bytes = stored.get(name);
      if (bytes === undefined) throw failure("NoSuchKey");
      if (range && !(range.start < range.end && range.end <= bytes.length)) throw failure("InvalidRange");
      return range ? bytes.subarray(range.start, range.end) : bytes;
    },
    list: async (folder) => [...stored.keys()].filter((name) => name.startsWith(folder)).sort(),
    delete: async (name) => void stored.delete(name),
    downloadUrl: async (name) => `https://bucket.invalid/${name}`,
  };
}
