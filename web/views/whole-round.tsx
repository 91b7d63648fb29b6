import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Round } from "../../client/index.ts";
import { resultJson } from "../../lib/legacy/market/result-json.ts";
import { withCommas } from "../../lib/support/text.ts";
import { inBackground } from "../background.ts";
import { download } from "../download.ts";
import { formatAmount, formatTime } from "../format.ts";
import { useLoad } from "../hooks.ts";
import type { CheckedRound } from "../jobs.ts";
import { Amount, Card, Stats } from "../parts/figures.tsx";
import { ActionButton, Checked, Empty, Loaded } from "../parts/states.tsx";
import { Search } from "../parts/table.tsx";
import { BottleneckList } from "../picture/bottleneck-list.tsx";
import { type Focus, linksIn } from "../picture/focus.ts";
import { Picture } from "../picture/picture.tsx";
import type { MarketProps } from "./context.ts";
import { Published } from "./published.tsx";
import { RoundTables } from "./round-tables.tsx";

/** A larger result is a long download, and takes a browser about a minute to check. */
const ROWS_FETCHED_UNASKED = 250_000;

export function WholeRound(props: MarketProps): VNode {
  return <Published {...props}>{(round) => <Fetched {...props} round={round} />}</Published>;
}

function Fetched({ session, market, round }: MarketProps & { round: Round }): VNode {
  const rows = round.signed?.manifest.rows ?? 0;
  const [isWanted, setWanted] = useState(rows <= ROWS_FETCHED_UNASKED);
  const load = useLoad(
    async (signal) =>
      isWanted ? inBackground("checkRound", [session.connection, market.id, round.id], signal) : undefined,
    [isWanted, session],
  );
  if (isWanted) {
    return (
      <Loaded load={load} what={`and checking ${withCommas(rows)} rows`}>
        {(checked) => checked && <Explorer {...checked} />}
      </Loaded>
    );
  }
  return (
    <section class="card">
      <Empty title={`This round has ${withCommas(rows)} rows`}>
        To draw it, this browser fetches all of it and checks its proof. That may take a few minutes.
        <button type="button" class="primary" onClick={() => setWanted(true)}>
          Fetch and check it
        </button>
      </Empty>
    </section>
  );
}

function Explorer(checked: CheckedRound): VNode {
  const { result } = checked;
  const { manifest } = result.signed;
  const [search, setSearch] = useState<string>();
  const [focus, setFocus] = useState<Focus>();
  const links = useMemo(() => linksIn(result, search, focus), [result, search, focus]);
  const stats = useMemo(() => {
    const count = (...reasons: string[]): string =>
      formatAmount(`${result.links.filter(({ reason }) => reasons.includes(reason)).length}`);
    const unreported = count("unreported");
    return [
      ["Moved", <Amount key="total" value={result.total} />, result.unit],
      ["Links full", count("full"), `of ${formatAmount(`${result.links.length}`)}`],
      ["Links cut", count("shared"), "by bottlenecks"],
      ["Links idle", count("unused", "unreported"), unreported === "0" ? "" : `${unreported} not reported`],
    ] as const;
  }, [result]);
  return (
    <>
      <Stats stats={stats} />
      <Card
        title={`Round of ${formatTime(manifest.gate)}`}
        tools={
          <>
            <Search label="Search" onSearch={setSearch} />
            <ActionButton work={async () => download(`${manifest.market}-${manifest.round}.json`, resultJson(result))}>
              Download proof
            </ActionButton>
          </>
        }
      >
        <Checked>No flow moves more, this one is {result.rule}, and the house signed it.</Checked>
        {focus && (
          <p class="notice focus">
            Showing only {focus.label}.{" "}
            <button type="button" class="as-link" onClick={() => setFocus(undefined)}>
              Show everything
            </button>
          </p>
        )}
        <div class="with-side">
          {links.length === 0 ? (
            <Empty title="No links match" />
          ) : (
            <Picture {...checked} links={links} onFocus={setFocus} />
          )}
          <BottleneckList {...checked} onFocus={setFocus} />
        </div>
      </Card>
      <RoundTables {...checked} links={links} search={search} />
    </>
  );
}
