import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { AGENT_WORDS } from "../holdings.ts";
import { useLoad, useTick } from "../hooks.ts";
import { ErrorNotice, Loaded, Notes } from "../parts/states.tsx";
import { formatHref, type Place } from "../place.ts";
import { enterMarket, type MarketProps, type Session } from "../session.ts";
import { Keys } from "./admin/keys.tsx";
import { Operators } from "./admin/operators.tsx";
import { Capacities } from "./capacities.tsx";
import { History } from "./history.tsx";
import { MarketHeading } from "./market-heading.tsx";
import { type DraftProps, Reporting } from "./operator/reporting.tsx";
import { Plans } from "./reports/plans.tsx";
import { Receipts } from "./reports/receipts.tsx";
import { Allocations } from "./round/allocations.tsx";
import { WholeRound } from "./round/whole-round.tsx";
import { Rounds } from "./rounds.tsx";

const REFRESH_MILLISECONDS = 5000;

type Tab = readonly [view: string, title: string, Content: (props: MarketProps & DraftProps) => VNode];

interface Props extends DraftProps {
  readonly session: Session;
  readonly id: string;
  readonly place: Place;
}

export function MarketPage({ session: signedIn, id, place, draft, setDraft }: Props): VNode {
  const [witnessChanges, setWitnessChanges] = useState(0);
  const session = useMemo(() => enterMarket(signedIn, id), [signedIn, id, witnessChanges]);
  const calls = useMemo(() => session.client.network(id), [session, id]);
  const load = useLoad(() => calls.get(), [calls], useTick(REFRESH_MILLISECONDS));
  if (load.value === undefined) {
    return (
      <Loaded load={load} what="the market">
        {() => null}
      </Loaded>
    );
  }
  const props: MarketProps = { session, calls, market: load.value, place, refresh: load.reload };
  const tabs = listTabs(props);
  const [current, , Content] = tabs.find(([view]) => view === place.view) ?? tabs[0];
  return (
    <>
      <ErrorNotice title="This page may be out of date" error={load.error} retry={load.reload} />
      <MarketHeading {...props} onWitnessChange={() => setWitnessChanges(witnessChanges + 1)} />
      <Notes notes={load.value.warnings} />
      <nav class="tabs" aria-label="This market">
        {tabs.map(([view, title]) => (
          <a key={view} href={formatHref({ market: id, view })} aria-current={view === current ? "page" : undefined}>
            {title}
          </a>
        ))}
      </nav>
      <Content key={witnessChanges} {...props} draft={draft} setDraft={setDraft} />
    </>
  );
}

function listTabs({ session, market }: MarketProps): Tab[] {
  const { role } = session.caller;
  const { amounts } = AGENT_WORDS[market.agents];
  const network: Tab = ["network", "Network", WholeRound];
  const shared: Tab[] = [
    ["allocations", "Allocations", Allocations],
    ["history", "History", History],
    ["reports", "Reports", Reports],
  ];
  const tabs: (Tab | false)[] =
    role === "operator"
      ? [["capacities", amounts, Reporting], ...shared, market.open && network]
      : [
          network,
          ["capacities", amounts, Capacities],
          ...shared,
          ["rounds", "Rounds", Rounds],
          ["operators", "Operators", Operators],
          role === "admin" && ["keys", "Keys", Keys],
        ];
  return tabs.filter((tab) => tab !== false);
}

function Reports(props: MarketProps): VNode {
  return (
    <>
      <Plans {...props} />
      <Receipts {...props} />
    </>
  );
}
