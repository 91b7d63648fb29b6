// Stored data goes bad, and is later put right as a host would from a backup or an earlier version of the blob.
import { MINUTE } from "./clock.ts";

/** The fields of items that hold JSON. */
const FIELDS = ["state", "terms", "contents", "withdrawal", "outcome", "gate"];

/** One digit becomes another, which is the damage that parses, and so the hardest to notice. */
function changeDigit(random, text) {
  const digits = [...text.matchAll(/\d/g)];
  if (digits.length === 0) return `${text} `;
  const { index } = random.pick(digits);
  return text.slice(0, index) + ((Number(text[index]) % 9) + 1) + text.slice(index + 1);
}

/** Each returns what puts the damage right. */
const DAMAGES = {
  "changed blob"({ random, resources: { bucket } }) {
    const [name, bytes] = random.pick([...bucket.objects]);
    const changed = Buffer.from(bytes);
    changed[random.between(0, bytes.length - 1)] ^= 1 << random.between(0, 3);
    bucket.objects.set(name, changed);
    return bucket.noteDamage(name, bytes);
  },
  "missing blob"({ random, resources: { bucket } }) {
    const [name, bytes] = random.pick([...bucket.objects]);
    if (random.next() < 0.7) bucket.objects.delete(name);
    else bucket.objects.set(name, bytes.subarray(0, random.between(0, bytes.length - 1)));
    return bucket.noteDamage(name, bytes);
  },
  "changed item"({ random, resources: { table } }) {
    const fields = table.listItems().flatMap((item) => FIELDS.flatMap((field) => (item[field] ? [[item, field]] : [])));
    const [item, field] = random.pick(fields);
    const changed = { S: changeDigit(random, item[field].S) };
    table.swapField(item, field, item[field], changed);
    return () => table.swapField(item, field, changed, item[field]);
  },
};

/** One thing is damaged at a time. Resolves once the last is put right. */
export async function damageUntil(cloud, end) {
  const { clock, random, faults } = cloud;
  while (clock.now < end) {
    await clock.sleep(random.between(1, MINUTE / 3));
    const kind = random.pick(Object.keys(DAMAGES));
    if (!faults.strikes(kind)) continue;
    const putRight = DAMAGES[kind](cloud);
    await clock.sleep(random.between(1, MINUTE));
    putRight();
  }
}
