import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { solve } from "../../lib/index.ts";
import { temporaryFolder } from "../support/service.ts";
import { expectedSignature, LOOPBACK, startReceiver } from "../webhooks/receiver.ts";
import { startCommands } from "./commands.ts";

const { run, output, json } = await startCommands({ flags: ["--webhook-network", ...LOOPBACK] });
const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

const corridor = JSON.parse(readFileSync("examples/corridor.json", "utf8"));
output("market put corridor examples/corridor.json");
const railco = { key: output("key issue corridor railco").trim() };

test("an operator fills in a workbook, keeps its receipt, is told of the round, and takes a plan back", async () => {
  const receiver = await startReceiver();
  const secret = output(`webhook set corridor railco ${receiver.url}/railco`).trim();
  const [workbook, receipts] = [join(folder, "capacities.xlsx"), join(folder, "receipts")];
  output(`capacities corridor --xlsx ${workbook}`, railco);
  expect(output(`report corridor ${workbook} --receipts ${receipts}`, railco)).toContain(
    "Accepted 2 rows as report r1",
  );
  const tomorrow = new Date(Date.now() + 86_400_000).toISOString();
  output("report corridor -", { ...railco, input: `link,capacity,start\nmain-rail,0,${tomorrow}\n` });
  expect(json("reports corridor r2 --rows", railco).items).toEqual([
    { link: "main-rail", capacity: "0", effectiveAt: tomorrow },
  ]);
  output(`withdraw corridor r2 --receipts ${receipts}`, railco);
  expect(json("reports corridor", railco).items.map(({ status }) => status)[0]).toBe("withdrawn");

  const round = json("clear corridor");
  expect(json("allocations corridor").items).toMatchObject(solve(corridor).links);
  expect(readdirSync(receipts)).toHaveLength(2);
  const proof = output("proof corridor main-rail", railco);
  expect(output(`verify - --receipt ${receipts}`, { input: proof })).toContain("Accepted");
  expect(json("history corridor", railco).items).toMatchObject([{ round: round.id, offered: "600", allocated: "500" }]);
  expect(json("totals corridor").items).toContainEqual({
    operator: "craneco",
    holds: 1,
    cut: 0,
    offered: "500",
    allocated: "500",
  });

  await vi.waitFor(() => expect(receiver.requests).toHaveLength(1), { timeout: 60_000 });
  const [notice] = receiver.requests;
  expect([notice.data.round, notice.headers["webhook-signature"]]).toEqual([
    round.id,
    expectedSignature(secret, notice),
  ]);
  output("webhook remove corridor railco");
});

test("an admin previews a change, makes it once, downloads the market and archives it", () => {
  const preview = output("market patch corridor --supply Antwerp=100 --dry-run");
  expect(preview).toContain("node Antwerp, supply: 400 -> 100");
  expect(preview).toContain("A round now would move 650, against 760");
  expect(json("market patch corridor --supply Antwerp=100 --every 6h --if-version 1").version).toBe(2);
  expect(run("market patch corridor --no-schedule --if-version 1")).toMatchObject({ status: 2, stdout: "" });
  expect(json("market patch corridor --no-schedule").schedule).toBeNull();
  expect(JSON.parse(output("market file corridor")).nodes[1]).toMatchObject({ id: "Antwerp", supply: "100" });
  output("market archive corridor");
  expect(json("market list --archived").items.map(({ id }) => id)).toEqual(["corridor"]);
  expect(run("market create corridor x.csv --unit t").stderr).toContain("market put");
});
