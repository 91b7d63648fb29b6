import type { ComponentChildren, VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { Round } from "../../../client/index.ts";
import { formatTime } from "../../format.ts";
import { useLoad } from "../../hooks.ts";
import { Empty, Loaded, Waiting } from "../../parts/states.tsx";
import { formatHref } from "../../place.ts";
import type { MarketProps } from "../../session.ts";

type Props = MarketProps & { readonly children: (round: Round) => ComponentChildren };

const CLEARING_POLL_MILLISECONDS = 500;

/** Finds the round that the address names, or else the latest, and shows its status until it is published. */
export function Published(props: Props): VNode {
  const id = props.place.round ?? props.market.latestRound;
  if (id !== null) return <OneRound key={id} {...props} id={id} />;
  const next = props.market.lastGate === null ? "after the first gate closes" : "once the first round is published";
  return (
    <section class="card">
      <Empty title="No round yet">Allocations appear here {next}.</Empty>
    </section>
  );
}

function OneRound({ id, session, calls, market, place, refresh, children }: Props & { id: string }): VNode {
  const load = useLoad(() => calls.getRound(id), []);
  const status = load.value?.status;
  useEffect(() => {
    if (status === "published" && id !== market.latestRound) refresh();
    if (status !== "clearing" && status !== "blocked") return;
    const timer = setTimeout(load.reload, CLEARING_POLL_MILLISECONDS * (status === "blocked" ? 10 : 1));
    return () => clearTimeout(timer);
  }, [load.value]);
  return (
    <Loaded load={load} what="the round">
      {(round) => {
        const name = `The round of ${formatTime(round.gate)}`;
        if (status === "clearing") return <Waiting>{name} is being cleared…</Waiting>;
        if (status === "cancelled")
          return <Empty title={`${name} was cancelled`}>Its reports count in the next.</Empty>;
        if (status === "blocked") {
          return (
            <div class="notice bad" role="alert">
              <strong>{name} is blocked, and will be tried again</strong>
              <p>{round.detail}</p>
              {session.caller.role === "admin" && (
                <a href={formatHref({ market: market.id, view: "rounds" })}>
                  Discard a stuck report, or cancel the round
                </a>
              )}
            </div>
          );
        }
        return (
          <>
            {(market.latestRound ?? "") > id && (
              <p class="notice warning">
                This is an earlier round.{" "}
                <a href={formatHref({ market: market.id, view: place.view, operator: place.operator })}>
                  See the latest
                </a>
              </p>
            )}
            {children(round)}
          </>
        );
      }}
    </Loaded>
  );
}
