import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { button, cells, choose, clear, drawn, eventually, inspect, openTab, shown, useConsole } from "./browser.ts";

const site = useConsole();

/** Where on the canvas the bottlenecks' orange is. */
function findOrange(page) {
  return page.locator("canvas").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const spots = [];
    for (let at = 0; at < data.length; at += 4) {
      const isOrange = data[at] === 0xe8 && data[at + 1] === 0x70 && data[at + 3] === 0xff;
      if (isOrange) spots.push({ x: (at / 4) % canvas.width, y: Math.floor(at / 4 / canvas.width) });
    }
    return { count: spots.length, middle: spots[spots.length >> 1] };
  });
}

test("a network is a map with its bottlenecks, to zoom, search and pick from", async () => {
  const market = site.market("corridor");
  await market.put(readFileSync("examples/corridor.json"));
  await clear(market);
  const page = await site.open((await market.issueAuditorKey()).key);
  expect(await drawn(page)).toContain("A map of 9 links");
  const { count, middle } = await findOrange(page);
  expect(count).toBeGreaterThan(1000);
  await page.locator("canvas").click({ position: middle });
  await shown(page.locator(".picked"), "It got all that it offered");
  await page.keyboard.press("Escape");
  for (const key of "++++") await page.keyboard.press(key);
  await drawn(page, /of [0-8] links? in view/);
  await button(page, "Fit the whole").click();
  await drawn(page, /of 9 links in view/);
  await inspect(page, "map");

  await page
    .getByRole("button", { name: /limit the total/ })
    .first()
    .press("Enter");
  await eventually(() => page.locator("tbody th > bdi").allInnerTexts()).toEqual([
    "terminal",
    "alsace-rail",
    "motorway",
  ]);
  await page.getByRole("searchbox").fill("frankfurt");
  await eventually(() => page.locator("tbody th > bdi").allInnerTexts()).toEqual(["main-rail", "ried-shuttle"]);
  expect((await cells(page, "ried-shuttle"))[0]).toBe("120");
});

test("100,000 links are summarised, searched and paged", { timeout: 300_000 }, async () => {
  const lines = Array.from({ length: 100_000 }, (_, link) => {
    const [from, to] = [link % 5000, (link % 5000) + Math.floor(link / 5000)];
    return `link-${link},port-${from},yard-${to},${1 + ((link * 7) % 19)},${40 + ((from * 37) % 260)},${40 + ((to * 53) % 240)},bigco\n`;
  });
  const market = site.market("large");
  await market.put(Buffer.from(`id,from,to,capacity,supply,demand,operator\n${lines.join("")}`));
  await clear(market);

  const page = await site.open(site.adminKey());
  await page.getByRole("link", { name: "large" }).click();
  await shown(page, "1–50 of 100,000");
  expect(await page.locator("main *").count()).toBeLessThan(2000);
  await shown(page, "the largest links of the busiest nodes");
  await drawn(page);
  await inspect(page, "large");
  await button(page, "Next").click();
  await shown(page, "51–100 of 100,000");
  await page.getByRole("searchbox").fill("link-99999");
  await shown(page.getByRole("table"), "link-99999");
  await drawn(page, /of 1 link in view/);

  const operator = await site.open((await market.issueKey("bigco")).key);
  await button(operator, "Next").click();
  await shown(operator, "51–100");
  await choose(operator, "all.csv", `link,capacity\n${lines.map((line) => `${line.split(",")[0]},20\n`).join("")}`);
  await shown(operator, "100,000 changes");
  await operator.getByLabel("I have looked again").check();
  await button(operator, "Submit report").click();
  await shown(operator, "Accepted");
  await openTab(operator, "Allocations");
  await shown(operator, "Only the first 1,000 rows");
  await shown(operator.getByRole("table"), "link-0");
  expect(await operator.getByText("Total of").count()).toBe(0);
  await operator.getByRole("searchbox").fill("link-9999");
  await shown(operator.getByRole("table"), "Total of 11");
});
