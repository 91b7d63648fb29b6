// The commands that work on a data folder.
import { rotateSigningKey } from "../../infra/local/rotate-key.ts";
import { print } from "../terminal/output.ts";

export async function rotate({ data, lost = false }: { data: string; lost?: boolean }): Promise<void> {
  const publicKey = await rotateSigningKey(data, { isLost: lost });
  const advice = lost
    ? "Nothing leads to it from the old key, so give it to every operator and auditor to pin."
    : "The old key has handed over to it, so whoever pinned the old key need do nothing.";
  await print([`The new public key is ${publicKey}\n${advice}\nEarlier backups hold the old key; make a new one.\n`]);
}
