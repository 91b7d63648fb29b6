// The page of `solve --html`, opened from its file.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { temporaryFolder } from "../support/service.ts";
import { button, cells, drawn, eventually, HOSTILE, inspect, launchBrowser, openWatched, shown } from "./browser.ts";

const folder = temporaryFolder();
let browser: Awaited<ReturnType<typeof launchBrowser>>;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

const read = (file) => JSON.parse(readFileSync(file, "utf8"));
const readCase = (name) => read(`test/fixtures/period-cases/${name}.json`);

/** The reader is far from any market's time zone. */
async function open(market, ...flags) {
  const [input, output] = ["market & <co>.json", "page.html"].map((name) => join(folder, name));
  writeFileSync(input, JSON.stringify(market));
  expect(edgefair(["solve", input, "--html", output, ...flags])).toMatchObject({ status: 0, stderr: "" });
  const url = pathToFileURL(output).href;
  const page = await openWatched(browser, url, { timezoneId: "Pacific/Honolulu" });
  const logged = [];
  page.on("console", (message) => message.type() === "error" && logged.push(message.text()));
  onTestFinished(() => expect(logged).toEqual([]));
  await page.goto(url);
  await drawn(page);
  return page;
}

const card = (page, name) => page.locator(".card").filter({ has: page.getByRole("heading", { name, exact: true }) });
const charted = (page, name) => eventually(() => card(page, name).locator("figcaption strong").allInnerTexts());
const period = (page) => eventually(() => page.getByRole("slider").getAttribute("aria-valuetext"));
const table = (page, name) => page.getByRole("table", { name });

/** How many pixels of the picture have the stores' colour, and where. */
function findStores(page) {
  return page.locator(".frame canvas").evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const spots = [];
    for (let at = 0; at < data.length; at += 4) {
      const isTeal = data[at] === 0x0b && data[at + 1] === 0x75 && data[at + 3] === 0xff;
      if (isTeal) spots.push({ x: (at / 4) % canvas.width, y: Math.floor(at / 4 / canvas.width) });
    }
    return { count: spots.length, top: spots[0]?.y, middle: spots[spots.length >> 1] };
  });
}

test("the dry season opens at a period, and moves by keys, charts and tables", async () => {
  const page = await open(read("examples/dry-season.json"), "--period", "2027-07-26");
  await period(page).toBe("26 Jul 2027");
  await charted(page, "Served").toEqual(["470", "610"]);
  await charted(page, "Stored").toEqual(["2476", "4200"]);
  await charted(page, "Served, by priority").toEqual(["220", "220", "40", "40", "210", "350"]);
  await shown(page, "The least served is maize, with 56%");

  const half = await findStores(page);
  await page.getByRole("slider").press("Home");
  await period(page).toBe("7 Jun 2027");
  await eventually(async () => (await findStores(page)).count).toBeGreaterThan(half.count + 200);
  const full = await findStores(page);
  expect(Math.abs(full.top - half.top)).toBeLessThan(3);
  await page.locator(".frame canvas").click({ position: full.middle });
  await eventually(() => page.getByLabel("Store to chart").locator(":checked").innerText()).toBe("reservoir");
  await button(page, "Show everything").click();

  await page.getByRole("slider").press("ArrowRight");
  await period(page).toBe("14 Jun 2027");
  const plot = card(page, "Served").locator(".u-over");
  await plot.click({ position: { x: (await plot.boundingBox()).width - 3, y: 20 } });
  await period(page).toBe("23 Aug 2027");
  await charted(page, "Stored").toEqual(["1200", "4200"]);

  await button(table(page, /^demands/), "19 Jul 2027").click();
  await period(page).toBe("19 Jul 2027");
  await charted(page, "Served").toEqual(["64", "240"]);
  await charted(page, "Carried").toEqual(["64", "64"]);
  await inspect(page, "dry-season");
});

test("another period keeps the zoom", async () => {
  const page = await open(read("examples/rhine-week.json"));
  await button(page, "Zoom in").click();
  await button(page, "Later period").click();
  await period(page).toMatch(/^7 Sept? 2027/);
  await page.waitForTimeout(300);
  await button(page, "Fit the whole").click();
  await inspect(page, "rhine-week");
});

test("goods under way and goods left over are shown", async () => {
  const page = await open(readCase("already-under-way"), "--period", "3");
  expect(await cells(table(page, "figures"), "barge")).toEqual(["8", "0", "8", "4"]);
  const unused = await open({
    periods: { start: "2027-03-01", length: "1 day", count: 2 },
    nodes: [{ id: "town", demand: "3" }],
    links: [{ id: "tank", from: "town", to: "town", capacity: "unlimited", delay: 1, opening: "10" }],
  });
  expect(await unused.locator(".stats").innerText()).toMatch(/left over\s+4/);
  await charted(unused, "Stored").toEqual(["3", "unlimited"]);
});

test("users' text stays text, long figures stay exact, and an hour may come twice", async () => {
  const [well, town] = ["</script><!--<script>", HOSTILE];
  const amount = "123456789012345678.5";
  const page = await open(
    {
      unit: "</style>&amp;",
      periods: { start: "2027-10-31", length: "1 hour", count: 25, timeZone: "Europe/Berlin" },
      nodes: [
        { id: well, supply: amount },
        { id: town, demand: amount },
      ],
      links: [{ id: "$& __proto__", from: town, to: well, capacity: "unlimited", twoWay: true }],
    },
    "--period",
    "3",
  );
  expect(await page.title()).toBe("market & <co>.json · edgefair");
  await shown(table(page, "figures"), `${well} → ${town}`);
  await shown(page, "Asked (</style>&amp;)");
  const grouped = "123 456 789 012 345 678.5".replaceAll(" ", "\u202f");
  await charted(page, "Served").toEqual([grouped, grouped]);
  await period(page).toBe("31 Oct 2027, 02:00+02:00");
  await button(page, "Later period").click();
  await period(page).toBe("31 Oct 2027, 02:00+01:00");
  await inspect(page, "hostile");
});

test.each([
  ["priorities", readCase("homes-before-fields"), []],
  ["two lists in lots", read("examples/rhine.json"), ["--lot", "7"]],
])("a market of %s without periods has a picture and tables, and no slider", async (name, market, flags) => {
  const page = await open(market, ...flags);
  expect(await page.locator("input[type=range], .chart").count()).toBe(0);
  await eventually(() => table(page, "figures").locator("tbody tr").count()).toBe(market.links.length);
  expect(await page.getByRole("columnheader", { name: "Scheduled" }).count()).toBe(flags.length / 2);
  await inspect(page, name.replaceAll(" ", "-"));
});
