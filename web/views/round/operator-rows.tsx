// One operator's rows of a round. The client checks each one's proof before it is shown.
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { NetworkClient } from "../../../client/client.ts";
import { EVIDENCE, type ProvenRow } from "../../../client/evidence.ts";
import type { Round } from "../../../client/index.ts";
import { roundTables } from "../../../lib/files/export/result-tables.ts";
import { withCommas } from "../../../lib/support/text.ts";
import { downloadJson, writeTables } from "../../files.ts";
import { formatTime } from "../../format.ts";
import { makeHoldingKey } from "../../holdings.ts";
import { useLoad } from "../../hooks.ts";
import { compareWithEarlier, type Line, selectLines, toLines } from "../../lines.ts";
import { ActionButton, Checked, Loaded, Notes } from "../../parts/states.tsx";
import { Search } from "../../parts/table.tsx";
import { formatHref } from "../../place.ts";
import type { MarketProps } from "../../session.ts";
import { useSide } from "../sums.tsx";
import { type LineSource, LineTable } from "./line-table.tsx";

/** Checking more proofs than this is slow, so the user must ask for it. */
const ROWS_FETCHED_UNASKED = 1000;

interface Wanted {
  readonly operator: string;
  readonly search: string | undefined;
  readonly limit: number;
}

interface Rows {
  readonly proofs: ProvenRow[];
  readonly lines: Line[];
  readonly hasMore: boolean;
}

interface ComparedRows extends Rows {
  /** What the service was asked to search for. */
  readonly search: string | undefined;
  readonly hasChanges: boolean;
  readonly notes: string[];
}

async function fetchRows(calls: NetworkClient, round: string, { limit, ...filter }: Wanted): Promise<Rows> {
  const { items, next } = await (await calls[EVIDENCE].rows(round, filter)).page({ limit });
  return { proofs: items, lines: items.flatMap(({ row }, index) => toLines(row, index)), hasMore: next !== null };
}

async function fetchEarlier(calls: NetworkClient, { gate }: Round, wanted: Wanted): Promise<Rows | undefined> {
  const to = new Date(Date.parse(gate) - 1).toISOString();
  const [entry] = (await calls.history({ to }).page({ limit: 1 })).items;
  return entry && fetchRows(calls, entry.round, wanted);
}

async function fetchWithChanges(calls: NetworkClient, round: Round, wanted: Wanted): Promise<ComparedRows> {
  const notes: string[] = [];
  const present = { ...(await fetchRows(calls, round.id, wanted)), search: wanted.search, notes };
  // To total the changes of a complete list, every row needs its earlier match, so fetch all of the earlier list.
  const limit = present.hasMore ? wanted.limit : Number.POSITIVE_INFINITY;
  const earlier = await fetchEarlier(calls, round, { ...wanted, limit }).catch(
    (error) => void notes.push(`The round before is not compared: ${error.message}`),
  );
  const isInOtherUnit = earlier?.proofs.some(({ signed }) => signed.manifest.unit !== round.signed?.manifest.unit);
  if (isInOtherUnit) notes.push("The round before is not compared: it is in another unit");
  if (earlier === undefined || isInOtherUnit) return { ...present, hasChanges: false };
  const before = new Map(earlier.lines.map((line) => [makeHoldingKey(line), line]));
  const lines = present.lines.map((line) => {
    const match = before.get(makeHoldingKey(line));
    return match || !earlier.hasMore ? { ...line, change: compareWithEarlier(line, match) } : line;
  });
  return { ...present, lines, hasChanges: true };
}

/** Whether they hold every row that a search would find. */
function covers(rows: ComparedRows, search: string | undefined): boolean {
  return !rows.hasMore && (rows.search === undefined || rows.search === search);
}

export function OperatorRows({
  session,
  calls,
  market,
  place,
  round,
  operator,
}: MarketProps & { round: Round; operator: string }): VNode {
  const [search, setSearch] = useState<string>();
  const [limit, setLimit] = useState(ROWS_FETCHED_UNASKED);
  const [isLong, setLong] = useState(false);
  // Until a long list is here whole, the service has to do the searching.
  const sentSearch = isLong && Number.isFinite(limit) ? search : undefined;
  const load = useLoad(async () => {
    const fetched = await fetchWithChanges(calls, round, { operator, search: sentSearch, limit });
    if (fetched.hasMore) setLong(true);
    return fetched;
  }, [calls, sentSearch, limit]);

  const manifest = round.signed?.manifest ?? {
    market: market.id,
    round: round.id,
    gate: round.gate,
    agents: market.agents,
  };
  const hasLinks = load.value?.lines.some(({ kind }) => kind === "link");
  const [side, sideChoice] = useSide(manifest.agents, hasLinks === false ? "nodes" : "links");
  const source = useMemo((): LineSource => {
    const pickSide = (lines: Line[]): Line[] => lines.filter(({ kind }) => (kind === "link") === (side === "links"));
    return {
      async select(query, start, end) {
        const { lines, totals } = selectLines(pickSide(load.value?.lines ?? []), query);
        return { lines: lines.slice(start, end), totals };
      },
      async write(query, format) {
        const all = { operator, search: query.search, limit: Number.POSITIVE_INFINITY };
        const { proofs, lines } =
          load.value && covers(load.value, query.search) ? load.value : await fetchWithChanges(calls, round, all);
        const chosen = selectLines(pickSide(lines), query).lines;
        const rows = [...new Set(chosen.map(({ row }) => row))].map((row) => proofs[row].row);
        return writeTables(roundTables(rows), manifest, format);
      },
    };
  }, [load.value, side]);

  // Fetched by itself, a proof comes with the round's countersignatures.
  const saveProof = async ({ row: { kind, id } }: ProvenRow): Promise<void> =>
    downloadJson(`proof-${id}-${round.id}`, await calls.proof(kind, id, round.id));
  const isOwn = session.caller.role === "operator";
  const showActions = ({ kind, id, row }: Line): VNode => (
    <>
      {kind === "link" && (
        <a aria-label={`History of ${id}`} href={formatHref({ market: market.id, view: "history", link: id })}>
          History
        </a>
      )}
      <ActionButton isLink label={`Proof of ${id}`} work={() => saveProof(load.value?.proofs[row] as ProvenRow)}>
        Proof
      </ActionButton>
    </>
  );
  return (
    <Loaded load={load} what="the allocations">
      {(rows) => (
        <LineTable
          title={
            isOwn ? `Round of ${formatTime(round.gate)}` : `${operator}, in the round of ${formatTime(round.gate)}`
          }
          {...{ source, side, manifest, search }}
          hasChanges={rows.hasChanges}
          isPartial={!covers(rows, search)}
          actions={showActions}
          tools={
            <>
              {!isOwn && (
                <a href={formatHref({ market: market.id, view: "allocations", round: place.round })}>All operators</a>
              )}
              {sideChoice}
              <Search label="Search" onSearch={setSearch} />
            </>
          }
        >
          <Checked witness={session.connection.witness}>Each row below is in the round that the house signed.</Checked>
          <Notes notes={rows.notes} />
          {rows.hasMore && (
            <p class="notice warning">
              Only the first {withCommas(ROWS_FETCHED_UNASKED)} rows are sorted and filtered, and there is no total.{" "}
              <button type="button" class="as-link" onClick={() => setLimit(Number.POSITIVE_INFINITY)}>
                {load.isLoading ? "Fetching…" : "Fetch and check them all"}
              </button>
            </p>
          )}
        </LineTable>
      )}
    </Loaded>
  );
}
