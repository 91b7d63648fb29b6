import { expect, test } from "vitest";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { readColumnFile, writeColumnFile } from "../../lib/service/storage/column-file.ts";
import { crossCheck } from "../../lib/service/storage/format-1/cross-check.ts";
import { openFormat1Round } from "../../lib/service/storage/format-1/round.ts";
import { openVersion } from "../../lib/service/storage/read-version.ts";
import { ADMIN, M, newWorld, worldWith } from "../functions/world.ts";

const market = (linkTerms, nodeTerms) => ({
  nodes: [
    { id: "port", supply: "5", ...nodeTerms },
    { id: "town", demand: "4" },
  ],
  links: [{ id: "road", from: "port", to: "town", capacity: "3", weight: "2", ...linkTerms }],
});

test("a term whose column a stored version lacks reads as not given", async () => {
  const world = newWorld();
  await world.ok(ADMIN, "PUT", M, market({ twoWay: true, cost: "7" }, { lon: "4", lat: "51" }));
  const name = `${(await readMarketRecord(world.services, "rhine")).state.version.folder}/rows`;
  const { twoWay, cost, lon, lat, ...others } = await readColumnFile(world.services, name, { start: 0, end: 3 });
  expect(twoWay).toEqual(Uint8Array.of(1, 0, 0));
  expect([[...cost], [...lon], [...lat]]).toEqual([
    ["7", "", ""],
    ["", "4", ""],
    ["", "51", ""],
  ]);
  await writeColumnFile(world.services, name, others);
  world.restartApi();

  const { nodes, links } = await world.get(`${M}/file`);
  expect({ nodes, links }).toEqual(market());
  expect(await world.clear()).toMatchObject({ status: "published", total: "3" });
  for (const list of ["links", "rounds/latest/allocations"]) {
    const [{ twoWay, cost, weight }] = await world.all(`${M}/${list}`);
    expect([twoWay, cost, weight]).toEqual([undefined, undefined, "2"]);
  }
});

test("a version without digests of its own still has the digest that the second release noted for it", async () => {
  const { services } = await worldWith();
  const { version } = (await readMarketRecord(services, "rhine")).state;
  const { readMarket, readLayout, readRows } = openVersion(services, version);
  const asRead = { folder: version.folder, market: await readMarket(), order: (await readLayout()).order, readRows };
  expect(await crossCheck(services, asRead)).toBe("a1f31fb4b443771a936abf21c0134eae640915b568834b1f69be806ad02a730f");
});

test("a result of format 1 gets a download link only while it is whole", async () => {
  const { services, blobs } = newWorld();
  const { linkToResult } = openFormat1Round(services, { folder: "round", resultBytes: 2 });
  await blobs.put("round/result.json", Buffer.from("{}"));
  expect(await linkToResult()).toBe(await blobs.downloadUrl("round/result.json"));
  await blobs.put("round/result.json", Buffer.from("{"));
  await expect(linkToResult()).rejects.toThrow(/result.json is damaged/);
});
