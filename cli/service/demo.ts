import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { Client } from "../../client/index.ts";
import rhine from "../../examples/rhine.json" with { type: "json" };
import { type LocalService, startLocalService } from "../../infra/local/service.ts";
import { counted } from "../../lib/support/text.ts";
import { print } from "../terminal/output.ts";
import { resultLines } from "../terminal/result-table.ts";
import { BUILT, stopSignal } from "./serve.ts";

const MARKET = "rhine";
const WAIT_SECONDS = 60;
/** A shell's status for a process that a signal ended is this plus the signal's number. */
const SIGNALLED = 128;

export async function demo(): Promise<void> {
  const interruption = new AbortController();
  void stopSignal().then((signal) => {
    process.exitCode = SIGNALLED + constants.signals[signal];
    interruption.abort();
  });
  const data = await mkdtemp(join(tmpdir(), "edgefair-demo-"));
  let service: LocalService | undefined;
  try {
    service = await startLocalService({ port: 0, data, adminKey: randomUUID(), built: BUILT });
    await print(await playRound(service, interruption.signal));
  } catch (error) {
    if (!interruption.signal.aborted) throw error;
  } finally {
    await service?.stop();
    await rm(data, { recursive: true, force: true });
  }
}

/** Does what an admin and the operators would do, all of it over HTTP, and gives the lines that tell of it. */
async function playRound({ url, adminKey }: LocalService, signal: AbortSignal): Promise<string[]> {
  const publicKey = await new Client({ url, key: adminKey, signal }).publicKey();
  const marketFor = (key: string) => new Client({ url, key, publicKey, signal }).market(MARKET);

  const admin = marketFor(adminKey);
  const { counts } = await admin.put({ ...rhine, links: rhine.links.map(({ capacity: _, ...link }) => link) });
  const lines = [
    `Containers go from ${counts.suppliers} seaports to ${counts.demanders} inland terminals, over ${counts.links} links.\n\n`,
  ];
  for (const operator of new Set(rhine.links.map((link) => link.operator))) {
    const links = rhine.links.filter((link) => link.operator === operator);
    const { key } = await admin.issueKey(operator);
    const receipt = await marketFor(key).report(links.map(({ id, capacity }) => ({ link: id, capacity })));
    lines.push(`${operator} reports the capacity of ${counted(receipt.rows, "link")}.\n`);
  }

  const { id } = await admin.closeGate();
  await admin.waitForRound(id, { timeoutSeconds: WAIT_SECONDS });
  // The client runs the checker on what it fetches, and throws if that says no.
  const result = await admin.result(id);
  return [
    ...lines,
    "The gate closes, and the round is published:\n\n",
    ...resultLines(result),
    "The checker accepts the proof and the round's signature.\n",
  ];
}
