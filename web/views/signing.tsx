import type { VNode } from "preact";
import { parsePublicKey } from "../../lib/signed/house-key.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Copyable } from "../parts/fields.tsx";
import { type DialogProps, requireWitness } from "../session.ts";

type Props = DialogProps & { readonly onWitnessChange: () => void };

/** The keys by which this browser checks the market's rounds. */
export function Signing({ session, market, onWitnessChange, onClose }: Props): VNode {
  const { publicKey: pinned = session.publicKey, witness } = session.connection;
  async function save(form: FormData): Promise<void> {
    const typed = (form.get("witness") as string).trim();
    requireWitness(market.id, typed === "" ? undefined : parsePublicKey(typed));
    onWitnessChange();
  }
  return (
    <Dialog title="Public key and witness" confirm={{ label: "Save", work: save }} onClose={onClose}>
      <p>
        The house signs rounds and receipts. <code>edgefair verify FILE --public-key KEY</code> checks them with this
        key.
      </p>
      <Copyable label="Public key" text={pinned} />
      {pinned !== session.publicKey && <Copyable label="The key that signs today" text={session.publicKey} />}
      <label>
        Witness to require
        <input
          name="witness"
          defaultValue={`${witness ?? ""}`}
          placeholder="its public key, in hex"
          autocomplete="off"
        />
      </label>
      <small>
        A witness checks each whole round on its own machine. With one required, this browser shows a round of this
        market only once that witness has countersigned it. Get the key from the witness, and not from the house.
      </small>
    </Dialog>
  );
}
