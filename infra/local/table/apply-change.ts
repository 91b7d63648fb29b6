import type { Change, Condition, Item } from "../../../lib/service/ports.ts";

/** What DynamoDB makes of an item, or undefined if the condition fails. A test holds it to dynalite. */
export function applyChange(item: Item, { set, add = {}, when = {} }: Change): Item | undefined {
  if (!meets(item, when)) return undefined;
  const changed = { ...item, ...set };
  for (const [name, amount] of Object.entries(add)) changed[name] = Number(item[name] ?? 0) + amount;
  return changed;
}

function meets(item: Item, { equal = {}, absent = [], below = {}, above = {} }: Condition): boolean {
  // Text does not compare with a number.
  const numberAt = (name: string): number => (typeof item[name] === "number" ? item[name] : Number.NaN);
  const isAbsent = (name: string): boolean => item[name] === undefined;
  return (
    absent.every(isAbsent) &&
    Object.entries(equal).every(([name, value]) => item[name] === value) &&
    Object.entries(below).every(([name, bound]) => isAbsent(name) || numberAt(name) < bound) &&
    Object.entries(above).every(([name, bound]) => numberAt(name) > bound)
  );
}
