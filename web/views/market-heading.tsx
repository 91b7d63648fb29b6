import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { counted } from "../../lib/support/text.ts";
import { formatDuration, formatTime } from "../format.ts";
import { useLoad, useTick } from "../hooks.ts";
import { Dialog } from "../parts/dialog.tsx";
import { ActionButton, Loaded, Notes } from "../parts/states.tsx";
import { formatHref, goTo } from "../place.ts";
import type { MarketProps } from "./context.ts";
import { MarketForm } from "./market-form.tsx";

const SOON_MILLISECONDS = 60_000;
const NAMES_SHOWN = 8;

export function MarketHeading(props: MarketProps): VNode {
  const { session, calls, market, refresh } = props;
  const { counts, rule, lot, version, paused } = market;
  const [dialog, setDialog] = useState<"clear" | "update">();
  const close = (): void => setDialog(undefined);
  const isAdmin = session.caller.role === "admin";
  const facts = [
    counted(counts.links, "link"),
    counted(counts.operators, "operator"),
    `${rule} rule`,
    lot && `lots of ${lot}`,
    `version ${version}`,
  ];
  return (
    <div class="heading">
      <div>
        {isAdmin && (
          <a class="back" href={formatHref({ view: "markets" })}>
            All markets
          </a>
        )}
        <h1>{market.id}</h1>
        <p class="muted">{facts.filter(Boolean).join(" · ")}</p>
      </div>
      <Gate {...props} />
      {isAdmin && (
        <div class="tools">
          <button type="button" onClick={() => setDialog("update")}>
            Update
          </button>
          <ActionButton work={() => (paused ? calls.resume() : calls.pause()).then(refresh)}>
            {paused ? "Resume" : "Pause"}
          </ActionButton>
          <button type="button" class="primary" disabled={paused} onClick={() => setDialog("clear")}>
            Clear now
          </button>
        </div>
      )}
      {dialog === "update" && <MarketForm client={session.client} current={market} onSaved={refresh} onClose={close} />}
      {dialog === "clear" && <ClearNow {...props} onClose={close} />}
    </div>
  );
}

function Gate({ session, market: { nextGate, paused } }: MarketProps): VNode {
  const left = Date.parse(nextGate ?? "") - useTick(1000) - session.clockOffset;
  const unscheduled = paused ? ["Paused", "Reports are still taken"] : ["On request", "When the admin clears"];
  const [when, detail] =
    nextGate === null ? unscheduled : [left > 0 ? `in ${formatDuration(left)}` : "Closing now", formatTime(nextGate)];
  return (
    <div class={left < SOON_MILLISECONDS ? "gate soon" : "gate"} role="timer" aria-label="Next gate">
      <small>Next gate</small>
      <strong>{when}</strong>
      <small>{detail}</small>
    </div>
  );
}

function ClearNow({ calls, market, refresh, onClose }: MarketProps & { onClose: () => void }): VNode {
  const waiting = useLoad(() => calls.operators({ reported: false }).page({ limit: NAMES_SHOWN + 1 }), []);
  async function clear(): Promise<void> {
    const { id } = await calls.closeGate();
    goTo({ market: market.id, view: "network", round: id });
    refresh();
  }
  return (
    <Dialog title="Close the gate now?" confirm={{ label: "Close the gate", work: clear }} onClose={onClose}>
      <p>Every report accepted so far counts in this round. Later ones wait for the next.</p>
      <Loaded load={waiting} what="who has reported">
        {({ items }) => {
          if (items.length === 0) return <p class="muted">No operator has yet to report.</p>;
          const names = items.map(({ id }, index) => (index < NAMES_SHOWN ? id : "and others")).join(", ");
          return <Notes notes={[`Not reported since the last gate: ${names}. Their earlier amounts hold.`]} />;
        }}
      </Loaded>
    </Dialog>
  );
}
