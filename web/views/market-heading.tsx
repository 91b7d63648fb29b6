import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MarketSummary } from "../../client/index.ts";
import { counted } from "../../lib/support/text.ts";
import { download, toBlob } from "../files.ts";
import { formatDuration, formatTime } from "../format.ts";
import { useAction, useLoad, useTick } from "../hooks.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Menu } from "../parts/menu.tsx";
import { ErrorNotice, Loaded, Notes } from "../parts/states.tsx";
import { formatHref, goTo } from "../place.ts";
import type { DialogProps, MarketProps } from "../session.ts";
import { UpdateMarket } from "./admin/market-form.tsx";
import { ChangeSettings } from "./admin/settings.tsx";
import { Signing } from "./signing.tsx";

const SOON_MILLISECONDS = 60_000;
const NAMES_SHOWN = 8;

type Opened = "clear" | "update" | "settings" | "archive" | "signing";

export function MarketHeading({ onWitnessChange, ...props }: MarketProps & { onWitnessChange: () => void }): VNode {
  const { session, calls, market, refresh } = props;
  const { counts, rule, lot, version, paused, archived } = market;
  const [opened, setOpened] = useState<Opened>();
  const dialogProps = { ...props, onClose: () => setOpened(undefined) };
  const { error, run } = useAction();
  const { role } = session.caller;
  const facts = [
    counts.nodes !== undefined && counted(counts.nodes, "node"),
    counted(counts.links, "link"),
    counted(counts.operators, "operator"),
    `${rule} rule`,
    lot && `lots of ${lot}`,
    `version ${version}`,
  ];
  const showItem = (title: string, onClick: () => void): VNode => (
    <button type="button" onClick={onClick}>
      {title}
    </button>
  );
  const saveFile = async (): Promise<void> => download(`${market.id}-v${version}.json`, toBlob([await calls.file()]));
  const isManaged = role === "admin" && !archived;
  return (
    <>
      <div class="heading">
        <div>
          {role === "admin" && (
            <a class="back" href={formatHref({ view: "markets" })}>
              All markets
            </a>
          )}
          <h1>{market.id}</h1>
          <p class="muted">{facts.filter(Boolean).join(" · ")}</p>
        </div>
        <Gate {...props} />
        <div class="tools">
          <Menu title={role === "admin" ? "Manage" : "More"}>
            {isManaged && showItem("Settings", () => setOpened("settings"))}
            {isManaged && showItem("Update from a file", () => setOpened("update"))}
            {role !== "operator" && showItem("Download the market", () => run(saveFile))}
            {showItem("Public key and witness", () => setOpened("signing"))}
            {isManaged &&
              showItem(paused ? "Resume" : "Pause", () =>
                run(() => (paused ? calls.resume() : calls.pause()).then(refresh)),
              )}
            {isManaged && showItem("Archive", () => setOpened("archive"))}
          </Menu>
          {isManaged && (
            <button type="button" class="primary" disabled={paused} onClick={() => setOpened("clear")}>
              Clear now
            </button>
          )}
          {role === "admin" && archived && showItem("Bring it back", () => run(() => calls.unarchive().then(refresh)))}
        </div>
      </div>
      <ErrorNotice title="That did not go through" error={error} />
      {opened === "settings" && <ChangeSettings {...dialogProps} />}
      {opened === "update" && <UpdateMarket {...dialogProps} />}
      {opened === "clear" && <ClearNow {...dialogProps} />}
      {opened === "signing" && <Signing {...dialogProps} onWitnessChange={onWitnessChange} />}
      {opened === "archive" && (
        <Dialog
          title={`Archive ${market.id}?`}
          confirm={{ label: "Archive market", work: () => calls.archive().then(refresh) }}
          onClose={dialogProps.onClose}
        >
          <p>
            It takes no more reports, closes no more gates, and leaves the list. Its rounds stay readable, and you can
            bring it back.
          </p>
        </Dialog>
      )}
    </>
  );
}

export function describeNoGate({ archived, paused }: MarketSummary): [state: string, detail: string] {
  if (archived) return ["Archived", "Its rounds stay readable"];
  return paused ? ["Paused", "Reports are still taken"] : ["On request", "When the admin clears"];
}

function Gate({ session, market }: MarketProps): VNode {
  const { nextGate } = market;
  const left = Date.parse(nextGate ?? "") - useTick(1000) - session.clockOffset;
  const [when, detail] =
    nextGate === null
      ? describeNoGate(market)
      : [left > 0 ? `in ${formatDuration(left)}` : "Closing now", formatTime(nextGate)];
  return (
    <div class={left < SOON_MILLISECONDS ? "gate soon" : "gate"} role="timer" aria-label="Next gate">
      <small>Next gate</small>
      <strong>{when}</strong>
      <small>{detail}</small>
    </div>
  );
}

function ClearNow({ calls, market, refresh, onClose }: DialogProps): VNode {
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
