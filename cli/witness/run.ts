import { setTimeout as sleep } from "node:timers/promises";
import { ServiceError } from "../../client/service-error.ts";
import { Transport } from "../../client/transport.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { printable, quote } from "../../lib/support/text.ts";
import { clientOptions, note, type RemoteFlags } from "../remote/command.ts";
import { print } from "../terminal/output.ts";
import { Memory } from "./memory.ts";
import { type Step, Witness } from "./witness.ts";
import { readWitnessKey } from "./witness-key.ts";

export interface WitnessFlags extends RemoteFlags {
  readonly witnessKey: string;
  readonly memory?: string;
  readonly from?: string;
  readonly watch?: number;
}

export async function runWitness(market: string, flags: WitnessFlags): Promise<void> {
  const key = await readWitnessKey(flags.witnessKey);
  const transport = new Transport(await clientOptions(flags));
  const { role, market: own } = await transport.json("me", {});
  if (role !== "auditor") refuse("", `a witness needs an auditor's key, and this is an ${role}'s`);
  if (own !== market) refuse("", `this key is for market ${quote(`${own}`)}, not ${quote(market)}`);
  const memory = await Memory.open(flags.memory ?? `${flags.witnessKey}.memory`, market);
  note(`operators require this witness with --witness ${key.publicKey}`);
  if (memory.position === undefined) {
    const trust = flags.publicKey === undefined ? ", and trusts the house's key as it first sees it" : "";
    note(`the witness begins a new memory of this market in ${memory.folder}${trust}`);
  }

  const witness = new Witness({ transport, market, key, memory, from: flags.from, warn: note });
  if (flags.watch === undefined) return reportSteps(witness, flags);
  for (;;) {
    await reportSteps(witness, flags).catch((error) => {
      if (!mayPass(error)) throw error;
      note(`${error.message}; it will try again`);
    });
    await sleep(flags.watch * 1000);
  }
}

/** A service that is down or busy is waited for. Anything else needs a person. */
function mayPass(error: unknown): error is ServiceError {
  return error instanceof ServiceError && (error.status === undefined || error.status === 429 || error.status >= 500);
}

async function reportSteps(witness: Witness, { json, watch }: WitnessFlags): Promise<void> {
  const steps: Step[] = [];
  for await (const step of witness.catchUp()) {
    steps.push(step);
    if (!json) await print([`${printable(describeStep(step))}\n`]);
  }
  if (steps.length === 0 && watch !== undefined) return;
  if (json) await print([`${JSON.stringify({ items: steps })}\n`]);
  else if (steps.length === 0) await print(["There is no new round.\n"]);
}

function describeStep({ round, countersignature }: Step): string {
  if (countersignature !== undefined) return `Checked and countersigned round ${round}.`;
  return `Round ${round} is in the chain, but is not countersigned: its rows are removed or damaged.`;
}
