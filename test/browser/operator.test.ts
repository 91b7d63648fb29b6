import { generateKeyPairSync } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { temporaryFolder } from "../support/service.ts";
import {
  button,
  cells,
  choose,
  clear,
  downloaded,
  drawn,
  eventually,
  HOSTILE,
  inspect,
  menuItem,
  openTab,
  paste,
  pickFromMenu,
  refresh,
  row,
  shown,
  useConsole,
} from "./browser.ts";

const site = useConsole();
const rhine = readFileSync("examples/rhine.csv", "utf8").replace("upper-rhine-barge", HOSTILE);

async function operatorOf(id, file = rhine, options = {}, operator = "bargeco") {
  const market = site.market(id);
  await market.put(Buffer.from(file), { unit: "TEU", ...options });
  return { market, key: (await market.issueKey(operator)).key };
}

test("an operator signs in, reports by keyboard, sees the report counted, and reads why it got less", async () => {
  const { market, key } = await operatorOf("rhine", rhine, { cron: "0 6 1 1 *", timeZone: "UTC" });
  const page = await site.open();
  await shown(page, "Your key");
  await inspect(page, "sign-in");
  await page.getByLabel("Your key").fill("not-a-key");
  await page.keyboard.press("Enter");
  await shown(page, "Could not sign in");
  await page.getByLabel("Your key").fill(`https://other.invalid/#key=${key}`);
  await page.keyboard.press("Enter");
  await shown(page, "That link is for the service at other.invalid");
  await page.getByLabel("Your key").fill(`Your link: ${site.url()}/#key=${encodeURIComponent(key)} `);
  await page.keyboard.press("Enter");

  await shown(page, "No reports yet");
  expect(await page.getByRole("timer").innerText()).toMatch(/in \d+ .*1 Jan \d+, 06:00 UTC/s);
  await openTab(page, "Allocations");
  await shown(page, "No round yet");
  await openTab(page, "Capacities");
  await page.getByLabel("New capacity of lower-rhine-barge").fill("1,500");
  await shown(page, "can be read in two ways; write 1500 or 1.5");
  expect(await page.getByText("betuwe-rail").count()).toBe(0);
  await inspect(page, "capacities");

  await page.getByLabel("New capacity of lower-rhine-barge").fill("420");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("7,5");
  await page.keyboard.press("Enter");
  const preview = page.getByRole("dialog");
  expect(await cells(preview, HOSTILE)).toEqual(["90", "7.5", "↓ 12 times less"]);
  expect(await cells(preview, "lower-rhine-barge")).toEqual(["500", "420", "↓ Down"]);
  await inspect(page, "preview");
  for (const press of ["Tab", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(press);
  // The amount that is far from the last has to be confirmed first.
  expect(await page.evaluate(() => document.activeElement.type)).toBe("checkbox");
  expect(await market.reports().all()).toEqual([]);
  for (const press of ["Space", "Tab", "Tab", "Tab", "Enter"]) await page.keyboard.press(press);

  await shown(row(page, "2 rows"), "Accepted");
  await clear(market);
  await refresh(page);
  await shown(row(page, "2 rows"), "Counted");
  const receipt = await downloaded(page, page.getByRole("button", { name: "Receipt of" }));
  const { publicKey } = (await market.getRound()).signed;
  expect(edgefair(["verify", "-", "--public-key", publicKey], { input: receipt })).toMatchObject({ status: 0 });
  await page.getByRole("button", { name: "2 rows of" }).click();
  expect((await cells(page.getByRole("dialog"), HOSTILE))[0]).toBe("7.5");
  await page.keyboard.press("Escape");
  await page.getByRole("link", { name: "See the round" }).click();
  await shown(page, "Proof checked in this browser");
  const { links } = await market.result();
  const cut = links.find(({ id }) => id === "lower-rhine-barge");
  expect(await cells(page, HOSTILE)).toEqual([
    "7.5",
    "7.5",
    expect.stringContaining("all that it offered"),
    expect.anything(),
  ]);
  expect((await cells(page, cut.id)).slice(0, 3)).toEqual([
    "420",
    cut.allocation,
    expect.stringMatching(/^In part .*Duisburg/),
  ]);
  expect(`${await downloaded(page, await menuItem(page, "Download", "CSV"))}`).toContain(
    `${HOSTILE},Rotterdam,Basel,7.5,7.5,full`,
  );
  const input = await downloaded(page, button(page, `Proof of ${HOSTILE}`));
  expect(edgefair(["verify", "-"], { input })).toMatchObject({ status: 0 });

  await pickFromMenu(page, "bargeco in rhine", "Sign out");
  await page.reload();
  await shown(page, "Your key");
});

test("an operator pastes a column, then sorts, filters and totals its allocations, and reads its history", async () => {
  const { market, key } = await operatorOf("week");
  await clear(market);
  const before = await market.result();
  const page = await site.open(key, { timezoneId: "Europe/Amsterdam" });
  const first = page.getByLabel("New capacity of lower-rhine-barge");
  await paste(first, "1\n2\n3\n4\n");
  await shown(page, "The paste has 4 rows, but the list has 3");
  await paste(first, "420\r\n180\r\n375\r\n");
  await shown(page, "3 changes not yet sent");
  expect(await page.locator("input.amount").evaluateAll((fields) => fields.map(({ value }) => value))).toEqual([
    "420",
    "180",
    "375",
  ]);
  await button(page, "Preview").click();
  await button(page, "Submit report").click();
  await shown(page, "Accepted");
  const round = await clear(market);
  const after = await market.result();

  await page.reload();
  await openTab(page, "Allocations");
  await shown(page, /Round of .* CES?T/);
  const moved = ({ links }, id) => Number(links.find((link) => link.id === id).allocation);
  const own = ["lower-rhine-barge", "middle-rhine-barge", HOSTILE];
  const total = own.reduce((sum, id) => sum + moved(after, id), 0);
  expect((await cells(page, "Total of 3")).slice(0, 2)).toEqual(["975", `${total}`]);
  expect((await cells(page, own[1]))[2]).toBe(`−${moved(before, own[1]) - moved(after, own[1])}`);
  await button(page, "Capacity (TEU)").press("Enter");
  await eventually(() => page.locator("tbody td:nth-child(2)").allInnerTexts()).toEqual(["420", "375", "180"]);
  await inspect(page, "allocations");
  await page.getByLabel("Outcome").selectOption("Full");
  const full = after.links.filter(({ id, reason }) => own.includes(id) && reason === "full");
  await eventually(() => page.locator("tbody th > bdi").allInnerTexts()).toEqual(full.map(({ id }) => id));
  const workbook = unzipSync(await downloaded(page, await menuItem(page, "Download", "Workbook")));
  expect(
    Object.values(workbook)
      .map((part) => strFromU8(part))
      .join(),
  ).toMatch(new RegExp(`^(?=.*${round.id})(?=.*all that it offered)`, "s"));

  await page.getByRole("link", { name: `History of ${own[1]}` }).click();
  await page.locator(".chart canvas").waitFor();
  await eventually(() => page.locator(".rows tbody td:nth-child(2)").allInnerTexts()).toEqual(["180", "300"]);
  await inspect(page, "history");
  const csv = `${await downloaded(page, await menuItem(page, "Download", "CSV"))}`;
  expect(csv).toContain(`${round.gate},180,${moved(after, own[1])},1,0`);
  await page.getByLabel("Range").selectOption("typed");
  await page.getByLabel("To (Europe/Amsterdam)").fill("2020-01-01T00:00");
  await shown(page, "No round in this range");
  await page.getByLabel("Range").selectOption("Last 7 days");
  await page.getByRole("cell", { name: "300", exact: true }).first().waitFor();
  const { x, y, width, height } = await page.locator(".u-over").boundingBox();
  await page.mouse.move(x + 5, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 3 });
  await page.mouse.up();
  expect(await page.getByLabel("From (Europe/Amsterdam)").inputValue()).toMatch(/^20\d\d-/);
});

test("an operator fills in the ready workbook, sends an outage calendar, and calls it off", async () => {
  const { market, key } = await operatorOf("plans");
  const page = await site.open(key, { timezoneId: "Europe/Amsterdam" });
  await choose(page, "ready.xlsx", await downloaded(page, await menuItem(page, "Download to fill in", "Workbook")));
  await shown(page, "0 changes, 3 the same as now");
  await button(page, "Back").click();

  const year = new Date().getFullYear() + 1;
  const calendar = `Service,Room,start,end\nlower-rhine-barge,0,01/02/${year} 06:00,03/02/${year} 18:00\nmiddle-rhine-barge,150,02/02/${year} 06:00,09/02/${year} 06:00\n`;
  await choose(page, "outages.csv", calendar);
  await shown(page, "Could not read outages.csv");
  await page.getByLabel("Read Service as").selectOption("link");
  await page.getByLabel("Read Room as").selectOption("capacity");
  await shown(page, "“Date order: day first”");
  await page.getByLabel("Date order").selectOption("day-first");
  await shown(page, "“Time zone of its dates: ");
  await page.getByLabel("Time zone of its dates").selectOption("Europe/Amsterdam");
  await shown(page, `From 1 Feb ${year}, 06:00 CET until 3 Feb ${year}, 18:00 CET`);
  await inspect(page, "calendar");
  await button(page, "Submit report").click();
  await row(page, "lower-rhine-barge").getByRole("link", { name: "Planned" }).click();
  await shown(page, "middle-rhine-barge at 150");
  await inspect(page, "plans");
  await page.getByRole("button", { name: "Call off" }).click();
  await shown(page, "Nothing is planned");
  await shown(page, "Withdrawn");
  expect((await market.links().all()).flatMap(({ planned }) => planned)).toEqual([]);
  const receipts = Object.values(unzipSync(await downloaded(page, button(page, "Download all receipts"))));
  expect(receipts.map((input) => edgefair(["verify", "-"], { input }).status)).toEqual([0]);
});

test("an operator works in two markets, and requires a witness in one", async () => {
  const [north, south] = [await operatorOf("north"), await operatorOf("south")];
  await clear(south.market);
  const page = await site.open(north.key);
  await page.getByLabel("New capacity of lower-rhine-barge").fill("410");
  await pickFromMenu(page, "bargeco in north", "Add another market");
  await page.getByLabel("Your key").fill(south.key);
  await page.keyboard.press("Enter");
  await page.getByRole("heading", { name: "south" }).waitFor();

  const pair = generateKeyPairSync("ed25519");
  await pickFromMenu(page, "More", "Public key and witness");
  await page
    .getByLabel("Witness to require")
    .fill(pair.publicKey.export({ type: "spki", format: "der" }).subarray(-32).toString("hex"));
  await inspect(page, "witness");
  await button(page, "Save").click();
  await openTab(page, "Allocations");
  await shown(page, "The check failed, so nothing is shown");
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "key.pem"), pair.privateKey.export({ type: "pkcs8", format: "pem" }));
  const env = { ...process.env, EDGEFAIR_URL: site.url(), EDGEFAIR_KEY: (await south.market.issueAuditorKey()).key };
  expect(edgefair(["witness", "south", "--witness-key", join(folder, "key.pem")], { env })).toMatchObject({
    status: 0,
  });
  await button(page, "Try again").click();
  await shown(page, "Your witness has countersigned");

  await pickFromMenu(page, "bargeco in south", "Switch to bargeco in north");
  await page.getByRole("heading", { name: "north" }).waitFor();
  expect(await page.getByLabel("New capacity of lower-rhine-barge").inputValue()).toBe("410");
  await button(page, "Discard").click();
});

test("a spreadsheet's faults are named, its doubts settled, and it can be dated ahead", async () => {
  const { market, key } = await operatorOf("files");
  const page = await site.open(key);
  await shown(page, "lower-rhine-barge");
  expect(page.url()).not.toContain("key=");
  await choose(page, "everyone.xlsx", readFileSync("examples/rhine.xlsx"));
  await shown(page, /row \d, column A \(link\): "betuwe-rail" is not one of your links/i);
  await button(page, "Back").click();

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(
      new File(["Week 12\nLink;Capacity\nlower-rhine-barge;1.500\nmiddle-rhine-barge;300\n"], "week.csv"),
    );
    return transfer;
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await shown(page, "can be read in two ways");
  await page.getByLabel("Decimal").selectOption("point");
  const later = new Date(Date.now() + 2 * 86_400_000).toISOString().slice(0, 16);
  await page.getByText("Plan ahead").click();
  await page.getByLabel("Takes effect at (UTC)").fill(later);
  // The date must outlast a second reading of the file.
  await page.getByLabel("Decimal").selectOption("comma");
  await shown(page.getByRole("dialog"), /^1500$/);
  await shown(page, "1 change, 1 the same as now, 1 not in the file and left alone");
  await button(page, "Submit report").click();
  await shown(row(page, "lower-rhine-barge"), "Planned: 1500 from");
  expect(await market.reports().all()).toMatchObject([{ rows: 2, effectiveAt: `${later}:00.000Z` }]);
});

test("a draft's doubts are asked about, and its preview has the amounts and links of that moment", async () => {
  const { market, key } = await operatorOf("doubts");
  await clear(market);
  const page = await site.open(key, { timezoneId: "Europe/Amsterdam" });
  await paste(page.getByLabel("New capacity of lower-rhine-barge"), "1.125\n180\n375\n");
  await shown(page, "can be read in two ways; write 1.1250 or 1125");
  await inspect(page, "doubts");
  await button(page, "Decimal comma: 1.500,5").click();
  await market.patch({
    unit: "boxes",
    links: [
      { id: "lower-rhine-barge", capacity: "1000" },
      { id: HOSTILE, remove: true },
    ],
  });
  await button(page, "Preview").click();
  const preview = page.getByRole("dialog");
  expect(await cells(preview, "lower-rhine-barge")).toEqual(["1000", "1125", "↑ Up"]);
  await shown(preview, `You no longer report for "${HOSTILE}"`);

  await page.getByText("Plan ahead").click();
  for (const [typed, verb] of [
    ["2041-03-31T02:30", "skip"],
    ["2041-10-27T02:30", "repeat"],
  ]) {
    await page.getByLabel("Takes effect at").fill(typed);
    await button(page, "Submit report").click();
    await shown(preview, `The clocks ${verb} ${typed.replace("T", " ")} in Europe/Amsterdam`);
  }
  await page.getByLabel("Takes effect at").fill("");
  await button(page, "Submit report").click();
  await shown(page, "Accepted");
  expect(await page.getByText("not yet sent").count()).toBe(0);
  expect((await market.reportRows("r1").all()).map(({ capacity }) => capacity)).toEqual(["1125", "180"]);

  // The one round so far was in TEU.
  await openTab(page, "History");
  await shown(page, "The market's unit has changed");
  expect(`${await downloaded(page, await menuItem(page, "Download", "CSV"))}`).not.toContain("boxes");
});

test("a row that was changed on the way is not shown, and a lost connection is told", async () => {
  const { market, key } = await operatorOf("altered");
  await clear(market);
  const page = await site.open(key);
  await page.route("**/proofs?*", async (route) => {
    const json = await (await route.fetch()).json();
    json.items[0].capacity = "501";
    await route.fulfill({ json });
  });
  await openTab(page, "Allocations");
  await shown(page, "The check failed, so nothing is shown");
  expect(await page.getByText(/Proof checked|501/).count()).toBe(0);
  await page.context().setOffline(true);
  await refresh(page);
  await shown(page, "This page may be out of date");
  await inspect(page, "failures");
});

test("a file that is chosen just as a preview closes gets its own preview", async () => {
  const { key } = await operatorOf("quick");
  const page = await site.open(key);
  await choose(page, "first.csv", "link,capacity\nlower-rhine-barge,420\n");
  await row(page.getByRole("dialog"), "lower-rhine-barge").waitFor();
  // In one task, so that the file comes before the browser's event for the closed dialog.
  await button(page, "Back").evaluate(async (back) => {
    const closed = new Promise((resolve) => back.closest("dialog").addEventListener("close", resolve));
    back.click();
    const transfer = new DataTransfer();
    transfer.items.add(new File(["link,capacity\nlower-rhine-barge,430\n"], "second.csv"));
    await Promise.resolve();
    const input = document.querySelector("input[type=file]");
    input.files = transfer.files;
    input.dispatchEvent(new Event("change"));
    await closed;
  });
  expect((await cells(page.getByRole("dialog"), "lower-rhine-barge"))[1]).toBe("430");
});

test("where nodes are the agents, an operator reports a supply and sees what it ships", async () => {
  const file =
    "from,to,capacity,supply,demand,supplier operator\nmine,mill,unlimited,,10,digco\nquarry,mill,unlimited,3,,rockco\n";
  const { market, key } = await operatorOf(
    "nodes",
    file,
    { agents: "nodes", rule: "egalitarian", open: true },
    "digco",
  );
  const page = await site.open(key);
  await page.getByLabel("New supply of mine").fill("20");
  await button(page, "Preview").click();
  await button(page, "Submit report").click();
  await shown(page, "Accepted");
  await clear(market);
  await openTab(page, "Allocations");
  expect((await cells(page, "mine")).slice(0, 3)).toEqual(["20", "7", expect.stringContaining("ships 7 of 20")]);
  await openTab(page, "Network");
  await drawn(page);
  expect((await cells(page, "quarry")).slice(0, 2)).toEqual(["3", "3"]);
});

test("on a network where links and nodes both report, an operator has both, and sees its link reversed", async () => {
  const network = {
    agents: "both",
    nodes: [
      { id: "town", demand: 9 },
      { id: "plant", supply: 1, demand: 2, operator: "powerco" },
    ],
    links: [{ id: "line", from: "town", to: "plant", capacity: 5, twoWay: true, cost: 3, operator: "powerco" }],
  };
  const { market, key } = await operatorOf("both", JSON.stringify(network), {}, "powerco");
  const page = await site.open(key);
  await shown(page, "town ⇄ plant · cost 3");
  await page.getByLabel("New capacity of line").fill("6");
  await page.getByLabel("New supply of plant").fill("4.5");
  await button(page, "Preview").click();
  await button(page, "Submit report").click();
  await shown(page, "Accepted");
  await clear(market);
  await page.reload();
  await openTab(page, "Allocations");
  expect((await cells(page, "plant → town · two-way, reversed · cost 3")).slice(0, 2)).toEqual(["6", "2.5"]);
  await page.getByLabel("Show").selectOption("nodes");
  expect((await cells(page, "Supplier")).slice(0, 2)).toEqual(["4.5", "4.5"]);
  expect((await cells(page, "Demander")).slice(0, 2)).toEqual(["2", "2"]);
  await openTab(page, "History");
  await eventually(() => page.locator(".rows tbody td:nth-child(3)").allInnerTexts()).toEqual(["2.5"]);
});
