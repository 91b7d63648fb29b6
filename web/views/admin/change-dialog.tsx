// Every change to a market goes the same way: edit, see what it would do, save.
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { MarketChange } from "../../../client/index.ts";
import type { PatchOptions } from "../../../client/options.ts";
import { Dialog } from "../../parts/dialog.tsx";
import { Notes } from "../../parts/states.tsx";
import type { DialogProps } from "../../session.ts";
import { ChangeReview } from "./change-review.tsx";

interface Props extends DialogProps {
  readonly title: string;
  readonly isBlocked: boolean;
  readonly isWide?: boolean;
  readonly apply: (options: PatchOptions) => Promise<MarketChange>;
  readonly children: ComponentChildren;
}

export function ChangeDialog({ title, isBlocked, isWide, apply, onClose, children, ...props }: Props): VNode {
  const { calls, market, refresh } = props;
  const [openedAt] = useState(market.version);
  const [trial, setTrial] = useState<{ ifVersion: number; change: MarketChange }>();

  async function tryOut(): Promise<void> {
    const { version: ifVersion } = await calls.get();
    setTrial({ ifVersion, change: await apply({ dryRun: true, ifVersion }) });
  }

  if (trial === undefined) {
    return (
      <Dialog
        title={title}
        isWide={isWide}
        confirm={{ label: "Preview changes", work: tryOut, isBlocked, staysOpen: true }}
        onClose={onClose}
      >
        {children}
      </Dialog>
    );
  }

  const { ifVersion, change } = trial;
  // With the version that was previewed, the service refuses to overwrite what another admin has saved since.
  async function save(form: FormData): Promise<void> {
    const onUnitChange = (form.get("onUnitChange") ?? undefined) as PatchOptions["onUnitChange"];
    await apply({ ifVersion, onUnitChange }).catch((error) => {
      if (error.problem?.type === "urn:edgefair:unit-changed") {
        throw new Error("a report in the old unit came in after this preview; go back and preview it again");
      }
      if (error.status !== 412) throw error;
      throw new Error(
        "someone saved another version after this preview, so yours was not saved; go back and preview it again",
      );
    });
    refresh();
  }
  return (
    <Dialog
      title="What would change"
      confirm={{ label: "Save new version", work: save }}
      onBack={() => setTrial(undefined)}
      onClose={onClose}
    >
      {ifVersion !== openedAt && (
        <Notes notes={[`Someone saved version ${ifVersion} while you were editing. This compares with theirs.`]} />
      )}
      <ChangeReview {...props} change={change} />
    </Dialog>
  );
}
