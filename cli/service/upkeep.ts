// The commands that work on a data folder.
import { backUp } from "../../infra/local/backup.ts";
import { rotateSigningKey } from "../../infra/local/keys.ts";
import { restoreFolder } from "../../infra/local/restore.ts";
import { scanResultJson } from "../../lib/proof/read-result.ts";
import type { RecoveredMarket } from "../../lib/service/recovery/recover.ts";
import { findManifests } from "../../lib/service/recovery/recover-rounds.ts";
import type { SignedManifest } from "../../lib/signed/manifest.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, printable, quote } from "../../lib/support/text.ts";
import { withFile } from "../input.ts";
import { print } from "../terminal/output.ts";

interface RestoreFlags {
  readonly data: string;
  readonly keepKeys?: boolean;
  readonly rounds?: string[];
}

export async function backup(destination: string, { data }: { data: string }): Promise<void> {
  const folder = printable(await backUp(data, destination));
  await print([`Backed up to ${folder}. It holds the signing key, so keep it as private as the data folder.\n`]);
}

export async function restore(backup: string | undefined, flags: RestoreFlags): Promise<void> {
  const { data, keepKeys = false, rounds = [] } = flags;
  const manifests: SignedManifest[] = [];
  for (const file of rounds) manifests.push(...(await withFile(file, readManifests)));
  const { markets, replaced } = await restoreFolder(data, { backup, keepKeys, manifests });
  const lines = [
    `Restored ${counted(markets.length, "market")} in ${printable(data)}.`,
    ...(replaced === undefined ? [] : [`What it replaced is in ${printable(replaced)}.`]),
    ...markets.flatMap(describeMarket),
    "",
    "Every market is paused. Before you resume one, ask an operator or a witness for the newest round that it saw.",
    "If that is later than the round above, run this again with --rounds FILE, or the chain of rounds will fork.",
  ];
  await print([`${lines.join("\n")}\n`]);
}

function readManifests(bytes: Uint8Array): SignedManifest[] {
  const manifests = findManifests(scanResultJson(bytes));
  return manifests.length > 0 ? manifests : refuse("", "holds no signed round");
}

function describeMarket(recovered: RecoveredMarket): string[] {
  const { market, latestRound, recoveredRounds, knownUntil, endedKeys, keptKeys } = recovered;
  const since = knownUntil === null ? "the last round" : knownUntil;
  const facts = [
    latestRound === null ? "It has no published round." : `Its next round will follow round ${latestRound}.`,
    recoveredRounds > 0 && `Recovered ${counted(recoveredRounds, "round")} that the table did not have.`,
    `Reports and changes since ${since} may be lost: ask the operators to send theirs again.`,
    endedKeys > 0 && `Ended ${counted(endedKeys, "key")}, since any may have been revoked meanwhile. Issue new ones.`,
    keptKeys.length > 0 && `These keys work, even if they were revoked meanwhile: ${keptKeys.join(", ")}`,
  ];
  return ["", `Market ${quote(market)}:`, ...facts.filter((fact) => fact !== false).map((fact) => `  ${fact}`)];
}

export async function rotate({ data, lost = false }: { data: string; lost?: boolean }): Promise<void> {
  const publicKey = await rotateSigningKey(data, { isLost: lost });
  const advice = lost
    ? "Nothing leads to it from the old key, so give it to every operator and auditor to pin."
    : "The old key has handed over to it, so whoever pinned the old key need do nothing.";
  await print([`The new public key is ${publicKey}\n${advice}\nEarlier backups hold the old key; make a new one.\n`]);
}
