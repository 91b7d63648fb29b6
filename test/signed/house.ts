// A house for the tests, which seals and proves as the service does.
import { createHash } from "node:crypto";
import { nodeKind } from "../../lib/market/market.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkResult } from "../../lib/proof/verify.ts";
import { linkRow, nodeRow } from "../../lib/proof/write-result.ts";
import { manifestBytes } from "../../lib/signed/manifest.ts";
import { countAmounts } from "../../lib/signed/opening.ts";
import { createRowProver } from "../../lib/signed/prove-rows.ts";
import { sealRound } from "../../lib/signed/seal-round.ts";
import { writeSignedResultJson } from "../../lib/signed/signed-result.ts";
import { hashChunks, toTreeColumns } from "../../lib/signed/tree-columns.ts";
import { newKey } from "./keys.ts";

export const sha256 = (text) => createHash("sha256").update(text).digest("hex");
export const throughJson = (value) => JSON.parse(JSON.stringify(value));

/** `handovers` lead to the house's key from an earlier one. */
export function newHouse(key = newKey(), handovers = undefined) {
  const signManifest = (manifest) => {
    return { manifest, signature: key.signNow(manifestBytes(manifest)), publicKey: key.hex, handovers };
  };

  /** `findReport` names the report behind each amount number. `corrupt` makes the house sign what no checker passed. */
  function publish(result, options = {}) {
    const {
      secret = sha256("a secret"),
      findReport = (amount) => (amount % 3 === 2 ? null : `r${1 + (amount % 2)}`),
      corrupt = (clearing) => clearing,
      agents = "links",
      chunkRows = 4,
      ...overrides
    } = options;
    const clearing = corrupt(checkResult(parseResult(result)));
    const named = Array.from({ length: countAmounts(clearing.market, agents) }, (_, amount) => findReport(amount));
    const reports = [...new Set(named.filter((report) => report !== null))];
    const opening = { secret, reports, setBy: Int32Array.from(named, (report) => reports.indexOf(report)) };
    const facts = { market: "rhine", marketVersion: 1, round: "r1", gate: "2026-03-02T06:00:00.000Z", previous: null };
    const { manifest, top } = sealRound({ ...facts, ...overrides, agents, clearing, opening, chunkRows });
    const signed = signManifest(manifest);
    const proveRow = createRowProver(throughJson(top), signed);
    // Cloned, as it is on its way to another thread.
    const columns = structuredClone(toTreeColumns(clearing, opening, agents));
    return {
      manifest,
      round: throughJson({
        id: manifest.round,
        gate: manifest.gate,
        status: "published",
        total: manifest.total,
        signed,
      }),
      whole: JSON.parse(Buffer.concat([...writeSignedResultJson(clearing, signed, opening)])),
      prove(index) {
        const chunk = Math.floor(index / chunkRows);
        const { leaves } = hashChunks(columns, chunkRows, chunk, chunk + 1);
        const row = readRow(clearing, named, index);
        return throughJson(proveRow({ index, row, level: result.levels[row.level], leaves }));
      },
    };
  }
  return { key, publicKey: key.hex, pem: key.pem, signManifest, publish };
}

function readRow(clearing, reports, index) {
  const { market } = clearing;
  const node = index - market.links.id.length;
  if (node < 0) return { kind: "link", ...linkRow(clearing, index), report: reports[index] };
  const row = { kind: nodeKind(market, node), ...nodeRow(clearing, node) };
  if (row.kind !== "node") return { ...row, report: reports[index] };
  return { ...row, supplyReport: reports[index], demandReport: reports[index + market.nodes.id.length] };
}

/** One supplier whose `supply` is shared by links of the given capacities. */
export const fanMarket = (supply, capacities) => ({
  unit: "TEU",
  suppliers: [{ id: "port", supply }],
  demanders: [{ id: "yard", demand: "1e20" }],
  links: capacities.map((capacity, index) => ({ id: `e${index}`, from: "port", to: "yard", capacity })),
});

/** Two weighted lines share a hub's intake, and the second runs against the way that it was drawn. */
export const hubNetwork = (extra = {}) => ({
  nodes: [
    { id: "port", supply: "10", lon: "4.4", lat: "51.9" },
    { id: "hub", supply: "0.5", demand: "1", weight: "2" },
    { id: "town", demand: "40" },
  ],
  links: [
    { id: "rail", from: "port", to: "hub", capacity: "20", weight: "1.5", cost: "2" },
    { id: "barge", from: "hub", to: "port", capacity: "20", weight: "2", cost: "2", twoWay: true },
    { id: "road", from: "port", to: "hub", capacity: "0.25", cost: "0.5" },
    { id: "on", from: "hub", to: "town", capacity: "unlimited" },
  ],
  ...extra,
});
