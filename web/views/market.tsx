import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Draft } from "../holdings.ts";
import { useLoad, useTick } from "../hooks.ts";
import { ErrorNotice, Loaded } from "../parts/states.tsx";
import { formatHref, type Place } from "../place.ts";
import type { Session } from "../session.ts";
import { Allocations } from "./allocations.tsx";
import { Capacities } from "./capacities.tsx";
import type { MarketProps } from "./context.ts";
import { History } from "./history.tsx";
import { Keys } from "./keys.tsx";
import { MarketHeading } from "./market-heading.tsx";
import { Operators } from "./operators.tsx";
import { Receipts } from "./receipts.tsx";
import { Reporting } from "./reporting.tsx";
import { Rounds } from "./rounds.tsx";
import { WholeRound } from "./whole-round.tsx";

const REFRESH_MILLISECONDS = 5000;

type Tab = readonly [view: string, title: string, content: VNode];

export function MarketPage({ session, id, place }: { session: Session; id: string; place: Place }): VNode {
  const calls = useMemo(() => session.client.market(id), [session, id]);
  const load = useLoad(() => calls.get(), [calls], useTick(REFRESH_MILLISECONDS));
  // Kept here, so that a look at another tab loses no typing.
  const [draft, setDraft] = useState<Draft>(new Map());
  useEffect(() => {
    const warn = (event: Event): void => void (draft.size > 0 && event.preventDefault());
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [draft]);

  if (load.value === undefined)
    return (
      <Loaded load={load} what="the market">
        {() => null}
      </Loaded>
    );
  const props: MarketProps = { session, calls, market: load.value, place, refresh: load.reload };
  const tabs = listTabs(props, <Reporting {...props} draft={draft} setDraft={setDraft} />);
  const [current, , content] = tabs.find(([view]) => view === place.view) ?? tabs[0];
  return (
    <>
      <ErrorNotice title="This page may be out of date" error={load.error} retry={load.reload} />
      <MarketHeading {...props} />
      <nav class="tabs" aria-label="This market">
        {tabs.map(([view, title]) => (
          <a key={view} href={formatHref({ market: id, view })} aria-current={view === current ? "page" : undefined}>
            {title}
          </a>
        ))}
      </nav>
      {content}
    </>
  );
}

function listTabs(props: MarketProps, reporting: VNode): Tab[] {
  const { role } = props.session.caller;
  const amounts = props.market.agents === "links" ? "Capacities" : "Amounts";
  const network: Tab = ["network", "Network", <WholeRound key="network" {...props} />];
  const tabs: (Tab | false)[] =
    role === "operator"
      ? [
          ["capacities", amounts, reporting],
          ["allocations", "Allocations", <Allocations key="allocations" {...props} />],
          ["history", "History", <History key="history" {...props} />],
          props.market.open && network,
        ]
      : [
          network,
          ["operators", "Operators", <Operators key="operators" {...props} />],
          ["capacities", amounts, <Capacities key="capacities" {...props} />],
          ["reports", "Reports", <Receipts key="reports" {...props} />],
          ["rounds", "Rounds", <Rounds key="rounds" {...props} />],
          role === "admin" && ["keys", "Keys", <Keys key="keys" {...props} />],
        ];
  return tabs.filter((tab) => tab !== false);
}
