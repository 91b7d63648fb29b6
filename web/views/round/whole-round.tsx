import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Round } from "../../../client/index.ts";
import { withCommas } from "../../../lib/support/text.ts";
import { type Background, inBackground, startBackground } from "../../background.ts";
import { download } from "../../files.ts";
import { formatAmount, formatTime } from "../../format.ts";
import { useLifetime, useLoad } from "../../hooks.ts";
import type { CheckedRound } from "../../jobs/round.ts";
import { Amount, Card, Name, Stats } from "../../parts/figures.tsx";
import { ActionButton, Checked, Empty, Loaded } from "../../parts/states.tsx";
import { Search } from "../../parts/table.tsx";
import { BottleneckList } from "../../picture/bottleneck-list.tsx";
import { type Focus, narrowDown } from "../../picture/focus.ts";
import { Picture } from "../../picture/picture.tsx";
import type { MarketProps } from "../../session.ts";
import { useSide } from "../sums.tsx";
import { type LineSource, LineTable, Why } from "./line-table.tsx";
import { Published } from "./published.tsx";

/** A larger result is a long download, and takes a browser a while to check. */
const ROWS_FETCHED_UNASKED = 250_000;

export function WholeRound(props: MarketProps): VNode {
  return <Published {...props}>{(round) => <Fetched {...props} round={round} />}</Published>;
}

function Fetched({ session, market, round }: MarketProps & { round: Round }): VNode {
  const rows = round.signed?.manifest.rows ?? 0;
  const [isWanted, setWanted] = useState(rows <= ROWS_FETCHED_UNASKED);
  const lifetime = useLifetime([session]);
  const load = useLoad(async () => {
    if (!isWanted) return undefined;
    const worker = startBackground(lifetime);
    return { worker, checked: await worker("openRound", session.connection, market.id, round.id) };
  }, [isWanted, lifetime]);
  if (isWanted) {
    return (
      <Loaded load={load} what={`and checking ${withCommas(rows)} rows`}>
        {(opened) => opened && <Explorer key={opened} {...opened} witness={session.connection.witness} />}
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

interface ExplorerProps {
  /** It holds the round, and gives its rows. */
  readonly worker: Background;
  readonly checked: CheckedRound;
  readonly witness: unknown;
}

function Explorer({ worker, checked, witness }: ExplorerProps): VNode {
  const { manifest, graph, cost, counts } = checked;
  const [search, setSearch] = useState<string>();
  const [focus, setFocus] = useState<Focus>();
  const [side, sideChoice] = useSide("both", manifest.agents === "nodes" ? "nodes" : "links");
  const part = useMemo(() => narrowDown(graph, search, focus), [search, focus]);
  const source = useMemo((): LineSource => {
    const only = part?.[side];
    return {
      select: (query, start, end) => worker("selectPage", side, only, query, start, end),
      write: (query, format) => worker("writeSelection", side, only, query, format),
    };
  }, [part, side]);
  const picked = useLoad(
    async () => focus?.subject && worker("selectPage", focus.subject.side, [focus.subject.row], {}, 0, 2),
    [focus],
  );

  function find(text: string | undefined): void {
    setSearch(text);
    if (text !== undefined) setFocus(undefined);
  }

  const formatCount = (count: number): string => formatAmount(`${count}`);
  const stats = [
    ["Moved", <Amount key="total" value={manifest.total} />, manifest.unit],
    ...(cost === undefined ? [] : [["Total cost", <Amount key="cost" value={cost} />, "the least"] as const]),
    ["Links full", formatCount(counts.full), `of ${formatCount(graph.tail.length)}`],
    ["Links used in part", formatCount(counts.shared), ""],
    [
      "Links idle",
      formatCount(counts.unused + counts.unreported),
      counts.unreported ? `${formatCount(counts.unreported)} not reported` : "",
    ],
  ] as const;
  const saveProof = async (): Promise<void> =>
    download(`${manifest.market}-${manifest.round}.json`, await worker("writeResult"));
  return (
    <>
      <Stats stats={stats} />
      <Card
        title={`Round of ${formatTime(manifest.gate)}`}
        tools={
          <>
            <Search label="Find a node or link" onSearch={find} />
            <ActionButton work={saveProof}>Download proof</ActionButton>
          </>
        }
      >
        <Checked witness={witness}>No flow moves more, this one is {manifest.rule}, and the house signed it.</Checked>
        <div class="with-side">
          <Picture
            graph={graph}
            part={part}
            unit={manifest.unit}
            onFocus={setFocus}
            layOut={(input, signal) => inBackground(signal, "layOut", input)}
          />
          <div class="stack">
            <div role="status" class={focus ? "notice focus stack" : "unseen"}>
              {focus && (
                <p>
                  Showing {focus.label}.{" "}
                  <button type="button" class="as-link" onClick={() => setFocus(undefined)}>
                    Show everything
                  </button>
                </p>
              )}
              {focus?.subject &&
                !picked.isLoading &&
                picked.value?.lines.map((line) => (
                  <p key={line.kind} class="picked">
                    <Name of={line} flows />
                    <Why {...line} />
                  </p>
                ))}
            </div>
            <BottleneckList entries={checked.bottlenecks} onFocus={setFocus} />
          </div>
        </div>
      </Card>
      <LineTable
        title={side === "links" ? "Links" : "Supplies and demands"}
        {...{ source, side, manifest }}
        search={undefined}
        tools={sideChoice}
      />
    </>
  );
}
