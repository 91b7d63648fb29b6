// Every value of every signed document is changed, and every field is left out, one at a time.
import { expect, test } from "vitest";
import { InputError, Rejection, solve } from "../../lib/index.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkInclusionProof, checkReceipt, checkRun, checkSignedResult } from "../../lib/signed/check-documents.ts";
import { fanMarket, hubNetwork, newHouse } from "./house.ts";
import { countersign, newKey, newKeyring } from "./keys.ts";

const [first, witness] = [newKey(), newKey()];
const keyring = newKeyring(first);
const [house, successor] = [newHouse(first), newHouse(...(await keyring.rotate()))];
const pinned = { key: first.hex };

const market = solve(fanMarket("20", ["1", "2.5", "9", "9", undefined, "unlimited"]), { lot: "1", draw: "seed" });
const network = house.publish(solve(hubNetwork({ unit: "t" })), { agents: "both" });
const witnessed = successor.publish(market).prove(2);
witnessed.signed.witnesses = [countersign(witnessed.signed.manifest, witness)];
const receipt = await keyring.issueReceipt(
  [
    { link: "a", capacity: "4", effectiveAt: "2026-03-05T00:00:00.000Z", expiresAt: "2026-03-06T00:00:00.000Z" },
    { node: "b", demand: "7" },
  ],
  { plans: ["r2"], expiresAt: "2026-04-01T00:00:00.000Z", withdrawnAt: "2026-03-01T13:00:00.000Z" },
);

function* listPaths(value, path = []) {
  if (path.length > 0) yield path;
  if (typeof value !== "object" || value === null) return;
  for (const key of Object.keys(value)) yield* listPaths(value[key], [...path, key]);
}

/** The change keeps a value well formed where it can, so that more than its schema has to notice. */
function alter(value) {
  if (typeof value === "number") return value + 1;
  if (typeof value === "boolean") return !value;
  if (value === null) return "1";
  return value.replace(/.(?=Z?$)/u, (last) => (last === "1" ? "2" : "1"));
}

const CHANGES = {
  changed(holder, key) {
    holder[key] = typeof holder[key] === "object" && holder[key] !== null ? null : alter(holder[key]);
  },
  "left out"(holder, key) {
    if (Array.isArray(holder)) holder.splice(key, 1);
    else delete holder[key];
  },
};

const checkWhole = (document) => checkSignedResult(parseResult(document), pinned);
const checkProof = (document) => checkInclusionProof(document, pinned);

test.each([
  ["a signed result", checkWhole, house.publish(market).whole, []],
  ["a network's signed result", checkWhole, network.whole, []],
  ["a link proof", checkProof, house.publish(market).prove(2), []],
  ["a supplier's proof", checkProof, house.publish(market, { agents: "nodes" }).prove(6), []],
  ["a reversed link's proof", checkProof, network.prove(1), []],
  ["a network node's proof", checkProof, network.prove(4), []],
  ["a round", (round) => checkRun([round], pinned), network.round, []],
  [
    "a countersigned proof under a new key",
    (document) => checkInclusionProof(document, { ...pinned, witnesses: [witness.hex] }),
    witnessed,
    [],
  ],
  // What is signed stands whole without the rows, and without a repeat of the withdrawal's time.
  [
    "a receipt under a new key",
    (document) => checkReceipt(document, pinned),
    receipt,
    ["withdrawnAt", "signed.reported"],
  ],
])("nothing in %s can be changed or left out unnoticed", (_, check, document, dispensable) => {
  check(document);
  const unnoticed = [];
  for (const path of listPaths(document)) {
    for (const [name, change] of Object.entries(CHANGES)) {
      const copy = structuredClone(document);
      change(
        path.slice(0, -1).reduce((inner, key) => inner[key], copy),
        path.at(-1),
      );
      try {
        check(copy);
        unnoticed.push(`${path.join(".")} ${name}`);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof Rejection)) throw error;
      }
    }
  }
  expect(unnoticed).toEqual(dispensable.map((path) => `${path} left out`));
});
