import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { Webhook } from "standardwebhooks";
import { expect, onTestFinished, test } from "vitest";
import { edgefair } from "../support/command.ts";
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
  pickFromMenu,
  refresh,
  row,
  shown,
  useConsole,
} from "./browser.ts";

const site = useConsole();
const rhine = readFileSync("examples/rhine.csv", "utf8")
  .replace("upper-rhine-barge", HOSTILE)
  .replaceAll("Prague", HOSTILE);

test("an admin makes a market, issues a key, sees who is missing, clears, and reads the picture", async () => {
  const page = await site.open(site.adminKey());
  await shown(page, "No markets yet");
  await button(page, "New market").click();
  await page.getByLabel("Name", { exact: true }).fill("rhine / west");
  await page.getByLabel("Unit").fill("TEU");
  await choose(page, "broken.csv", rhine.replace(",120,", ",-120,"));
  await shown(page, 'Row 3, column D (capacity): "-120" is negative');
  await choose(page, "rhine.csv", rhine);
  await shown(page, "Read as 10 links from 3 suppliers to 4 demanders");
  await page.getByLabel("Clear every").fill("24 hours");
  await button(page, "Create market").click();
  await shown(page, /The next gates are .* UTC/);
  await button(page, "Done").click();

  await button(page, "Issue key for bargeco").click();
  const key = await page.getByRole("textbox", { name: "Key" }).inputValue();
  await inspect(page, "issued-key");
  await button(page, "Done").click();
  const bargeco = site.market("rhine / west", key);
  await bargeco.report([{ link: HOSTILE, capacity: "37.5" }]);
  await row(page, "bargeco").getByText("Reported", { exact: true }).waitFor();
  await page.getByLabel("Only those who have not").check();
  await row(page, "bargeco").waitFor({ state: "detached" });
  expect(await page.getByRole("rowheader").count()).toBe(3);

  await button(page, "Clear now").click();
  await shown(page, /Not reported since the last gate: .*railco/);
  await button(page, "Close the gate").click();
  await shown(page, "Proof checked in this browser");
  expect(await drawn(page)).toContain("A drawing of 10 links");
  expect((await cells(page, "Rotterdam → Basel")).slice(0, 2)).toEqual(["37.5", "37.5"]);
  await inspect(page, "network");
  const input = await downloaded(page, button(page, "Download proof"));
  expect(edgefair(["verify", "-"], { input })).toMatchObject({ status: 0 });
  await openTab(page, "Allocations");
  expect((await cells(page, "bargeco"))[0]).toBe("837.5");
  await inspect(page, "by-operator");
  await page.getByRole("link", { name: "bargeco", exact: true }).click();
  expect((await cells(page, "Total of 3"))[0]).toBe("837.5");

  for (const [name, text] of [
    ["Capacities", "Set by the market"],
    ["Reports", "Counted"],
    ["Rounds", "Published"],
    ["Keys", "Active"],
  ]) {
    await openTab(page, name);
    await shown(page, text);
    await inspect(page, `admin-${name.toLowerCase()}`);
  }
  expect(await page.getByLabel("The house's public key").inputValue()).toBe(JSON.parse(input).signed.publicKey);
  await page.getByRole("button", { name: "Rotate key" }).click();
  await page.getByLabel("The old key stops").selectOption("at once");
  await button(page, "Rotate key").click();
  const rotated = site.market(
    "rhine / west",
    await page.getByRole("textbox", { name: "Key", exact: true }).inputValue(),
  );
  await button(page, "Done").click();
  await expect(bargeco.get()).rejects.toMatchObject({ status: 401 });
  expect(await rotated.get()).toMatchObject({ unit: "TEU" });
  await shown(page, "Ended");
  await page.getByRole("button", { name: "Revoke key" }).click();
  await button(page.getByRole("dialog"), "Revoke key").click();
  await eventually(() => page.getByText("Ended").count()).toBe(2);
  await pickFromMenu(page, "Manage", "Pause");
  await shown(page.getByRole("timer"), "Paused");

  await page.getByRole("link", { name: "All markets" }).click();
  await button(page, "New market").click();
  await page.getByLabel("Name", { exact: true }).fill("rhine / west");
  await choose(page, "rhine.csv", rhine);
  await button(page, "Create market").click();
  await shown(page, 'There is a market "rhine / west" already');
});

async function openMarket(id, file = rhine, options = { unit: "TEU" }) {
  const market = site.market(id);
  await market.put(Buffer.from(file), options);
  const page = await site.open(site.adminKey());
  await page.getByRole("link", { name: id, exact: true }).click();
  return { market, page, dialog: page.getByRole("dialog") };
}

test("an admin picks the columns of two files, and says what a sign means", async () => {
  const page = await site.open(site.adminKey());
  await button(page, "New market").click();
  await page.getByLabel("Name", { exact: true }).fill("pipes");
  await choose(page, "pipes.csv", "Abgang,Ankunft,Menge,operator\nwell,tower,8,a\ntower,town,6,a\nwell,town,1,b\n");
  await shown(page, "Could not read pipes.csv");
  for (const [title, field] of [
    ["Abgang", "from"],
    ["Ankunft", "to"],
    ["Menge", "capacity"],
  ])
    await page.getByLabel(`Read ${title} as`).selectOption(field);
  await choose(page, "places.csv", "node,balance\nwell,-10\ntower,0\ntown,9\n", 1);
  await shown(page, "“A positive amount is: a");
  await page.getByLabel("A positive amount is").selectOption("demand");
  await shown(page, "Read as 3 links in a network of 3 nodes");
  await page.getByText("Rule, privacy and cron").click();
  expect(await page.getByRole("dialog").locator("option:checked").allInnerTexts()).toEqual(
    expect.arrayContaining(["edge-fair: even links", "only their own rows"]),
  );
  await inspect(page, "new-market");
  await button(page, "Create market").click();
  await shown(page, /can each work out/);
  await button(page, "Done").click();
  expect(await clear(site.market("pipes"))).toMatchObject({ total: "7" });
});

test("an update shows what changes, which reports lapse and what the round would be, before it is saved", async () => {
  const { market, page, dialog } = await openMarket("updated");
  const outage = await site
    .market("updated", (await market.issueKey("bargeco")).key)
    .report([{ link: HOSTILE, capacity: "0" }]);
  await eventually(async () => (await market.getReport(outage.id)).status).toBe("stored");
  await pickFromMenu(page, "Manage", "Update from a file");
  await choose(page, "rhine.csv", rhine.replace(HOSTILE, "renamed-barge"));
  await page.getByText("Rule, privacy and cron").click();
  await page.getByLabel("Operators see").selectOption("the whole result");
  await button(page, "Preview changes").click();
  await shown(dialog, `1 report would lose rows: ${outage.id}`);
  await shown(dialog, /in private/);
  await shown(dialog, "1 added, 1 removed, 1 changed");
  expect((await cells(dialog.getByRole("table", { name: "would differ" }), "renamed-barge"))[1]).toBe("90");
  await inspect(page, "update");
  expect(await market.get()).toMatchObject({ version: 1 });
  await button(page, "Save new version").click();
  await shown(page, "version 2");
  expect(await market.get()).toMatchObject({ unit: "TEU", open: true });
  await openTab(page, "Reports");
  await shown(page, "Lapsed");
});

test("an admin changes a link's terms, and the list then shows them", async () => {
  const { page, dialog } = await openMarket("terms");
  await openTab(page, "Capacities");
  await button(page, `Change link ${HOSTILE}`).click();
  await dialog.getByLabel("Cost").fill("2,5");
  await dialog.getByLabel("Weight").fill("3");
  expect(await dialog.locator(".fields label").allTextContents()).toEqual(["Capacity", "Cost", "Weight", "Operator"]);
  await button(page, "Preview changes").click();
  await button(page, "Save new version").click();
  await shown(page, "· cost 2.5 · weight 3");
});

test("an admin changes a supply and the settings without the file, overwrites nobody, and archives the market", async () => {
  const { market, page, dialog } = await openMarket("patched");
  await site.market("patched", (await market.issueKey("bargeco")).key).report([{ link: HOSTILE, capacity: "50" }]);
  await openTab(page, "Capacities");
  await page.getByLabel("Show").selectOption("nodes");
  await button(page, "Change supplier Antwerp").click();
  await dialog.getByLabel("Supply").fill("380");
  await button(page, "Preview changes").click();
  await shown(dialog, "supply 400 → 380");
  await market.patch({ suppliers: [{ id: "Hamburg", supply: "333" }] });
  await button(page, "Save new version").click();
  await shown(dialog, "Someone saved another version");
  await button(page, "Back").click();
  await button(page, "Preview changes").click();
  await button(page, "Save new version").click();
  await shown(page, "version 3");
  await eventually(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe("Change supplier Antwerp");

  await pickFromMenu(page, "Manage", "Settings");
  await page.getByLabel("Clear every").fill("15 minutes");
  await page.getByLabel("Unit").fill("boxes");
  await page.getByLabel("Lot size").fill("1.000");
  await button(page, "Preview changes").click();
  await shown(dialog, "write 1 or 1000");
  await page.getByLabel("Lot size").fill("0,5");
  await inspect(page, "settings");
  await button(page, "Preview changes").click();
  await shown(dialog, "The next gates would be");
  await dialog.getByLabel("Keep their numbers").check();
  await button(page, "Save new version").click();
  await shown(page, "version 4");
  await eventually(() => page.evaluate(() => document.activeElement.textContent)).toBe("Manage");
  expect(await market.get()).toMatchObject({ schedule: { every: "15m" }, unit: "boxes", lot: "0.5" });
  await pickFromMenu(page, "Manage", "Settings");
  await page.getByLabel("Clear every").fill("");
  await button(page, "Preview changes").click();
  await button(page, "Save new version").click();
  await shown(page.getByRole("timer"), "On request");
  const file = JSON.parse(await downloaded(page, await menuItem(page, "Manage", "Download the market")));
  expect(file.suppliers.map(({ supply }) => supply)).toEqual(["900", "380", "333"]);

  await pickFromMenu(page, "Manage", "Archive");
  await button(page, "Archive market").click();
  await shown(page.getByRole("timer"), "Archived");
  await page.getByRole("link", { name: "All markets" }).click();
  await page.getByLabel("Show archived").check();
  await page.getByRole("link", { name: "patched" }).click();
  await button(page, "Bring it back").click();
  await button(page, "Clear now").waitFor();
});

test("an admin registers a webhook, and sees a notice fail and then arrive", async () => {
  const notices = [];
  let status = 503;
  const receiver = createServer(async (request, response) => {
    notices.push({ headers: request.headers, body: Buffer.concat(await request.toArray()) });
    response.writeHead(status).end();
  }).listen(0, "127.0.0.1");
  await once(receiver, "listening");
  onTestFinished(() => void receiver.close());
  const { market, page } = await openMarket("notices");
  await openTab(page, "Operators");
  await button(page, "Webhook of bargeco").click();
  await page.getByLabel("Address").fill(`http://127.0.0.1:${receiver.address().port}/rounds`);
  await button(page, "Register").click();
  const secret = await page.getByRole("textbox", { name: "Secret" }).inputValue();
  await button(page, "Done").click();
  const round = await clear(market);
  await eventually(async () => (await market.webhooks().all())[0].failures).toBeGreaterThan(0);
  await refresh(page);
  await shown(row(page, "bargeco"), "503");
  status = 204;
  await inspect(page, "operators");
  await eventually(async () => (await market.webhooks().all())[0].lastDelivery).not.toBeNull();
  await refresh(page);
  await shown(row(page, "bargeco"), "Delivered");
  expect(new Webhook(secret).verify(notices.at(-1).body, notices.at(-1).headers).data.round).toBe(round.id);
});

test("an auditor changes nothing, and a new signing key is not trusted unasked", async () => {
  const market = site.market("audited");
  await market.put(Buffer.from(rhine));
  await clear(market);
  const page = await site.open((await market.issueAuditorKey()).key);
  await shown(page, "Proof checked in this browser");
  expect(await page.getByText(/^(Clear now|Update|Pause|Keys|Settings|Archive)$/).count()).toBe(0);
  await openTab(page, "Allocations");
  await page.getByRole("link", { name: "History of railco" }).click();
  await shown(page, "railco, round by round");
  await page.locator(".rows tbody tr").waitFor();
  await openTab(page, "Network");
  await page.evaluate(() => localStorage.setItem("edgefair public key", "ab".repeat(32)));
  await page.reload();
  await shown(page, "The check failed, so nothing is shown");
  await button(page, "Trust the new key").click();
  await shown(page, "Proof checked in this browser");
});

test("a blocked round says why, and a huge one is fetched only when asked for", async () => {
  const market = site.market("slow");
  await market.put(Buffer.from(rhine));
  const round = await clear(market);
  const page = await site.open(site.adminKey());
  const answerOnce = (json) => page.route(`**/rounds/${round.id}`, (route) => route.fulfill({ json }), { times: 1 });
  await answerOnce({ ...round, signed: { manifest: { rows: 1_000_000 } } });
  await answerOnce({ ...round, status: "blocked", detail: "Report r7 has not come through the queue." });
  await page.getByRole("link", { name: "slow" }).click();
  await shown(page, "Report r7 has not come through");
  await shown(page, "This round has 1,000,000 rows");
  await button(page, "Fetch and check it").click();
  await shown(page, "Proof checked in this browser");

  // The queue cannot be made to lose a report from outside, so this answer is given in its place.
  const blocked = { ...round, status: "blocked", missingReports: ["r7"] };
  await page.route("**/rounds?*", (route) => route.fulfill({ json: { items: [blocked], next: null } }));
  await openTab(page, "Rounds");
  await button(page, "Discard r7").click();
  const [request] = await Promise.all([page.waitForRequest("**/reports/r7"), button(page, "Discard report").click()]);
  expect(request.method()).toBe("DELETE");
});

test("an admin discards a damaged report, and the round that it blocked is published", async () => {
  const ids = Array.from({ length: 3000 }, (_, link) => `barge-${link}`);
  const file = `id,from,to,capacity,supply,demand,operator\n${ids.map((id) => `${id},port,yard,1,9000,9000,ann\n`).join("")}`;
  const market = site.market("damaged");
  await market.put(Buffer.from(file));
  // So long a report has a file of its own.
  const { id } = await site
    .market("damaged", (await market.issueKey("ann")).key)
    .report(ids.map((link) => ({ link, capacity: "2" })));
  await eventually(async () => (await market.getReport(id)).status).toBe("stored");
  const stored = readdirSync(site.folder(), { recursive: true }).filter((name) => /reports[\\/]./.test(name));
  expect(stored).toHaveLength(1);
  rmSync(join(site.folder(), stored[0]));
  const round = await market.closeGate();
  await eventually(async () => (await market.getRound(round.id)).status).toBe("blocked");

  const page = await site.open(site.adminKey());
  await shown(page, "damaged");
  await page.goto(`${site.url()}/#market=damaged&view=network&round=${round.id}`);
  await shown(page, new RegExp(`report ${id}.* is damaged`));
  await page.getByRole("link", { name: "Discard a stuck report" }).click();
  await button(page, "Discard a report").click();
  await page.getByLabel("The report that the round names").fill(id);
  await button(page, "Discard report").click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
  expect(await market.getReport(id)).toMatchObject({ status: "discarded" });
  expect(await market.waitForRound(round.id)).toMatchObject({ total: "3000" });
});

test("the browser follows a handover of the signing key, for old rounds and new", async () => {
  const market = site.market("handed over");
  await market.put(Buffer.from(rhine));
  const before = await clear(market);
  const page = await site.open((await market.issueAuditorKey()).key);
  await shown(page, "Proof checked in this browser");
  await site.restart(() => expect(edgefair(["rotate-signing-key", "--data", site.folder()]).status).toBe(0));
  const after = await clear(site.market("handed over"));
  expect(after.signed.publicKey).not.toBe(before.signed.publicKey);

  for (const { id, signed } of [after, before]) {
    await page.goto(`${site.url()}/#round=${id}`);
    await page.reload();
    const proof = JSON.parse(await downloaded(page, button(page, "Download proof")));
    expect(proof.signed.publicKey).toBe(signed.publicKey);
  }
  expect(await button(page, "Trust the new key").count()).toBe(0);
  await pickFromMenu(page, "More", "Public key and witness");
  expect(await page.getByRole("textbox", { name: "Public key", exact: true }).inputValue()).toBe(
    before.signed.publicKey,
  );
  expect(await page.getByRole("textbox", { name: "signs today" }).inputValue()).toBe(after.signed.publicKey);
});
