import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { NetworkClient } from "../../client/client.ts";
import type { HistoryEntry, MarketSummary } from "../../client/index.ts";
import { tabulate } from "../../lib/files/export/tables.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { type ExportFormat, writeTables } from "../files.ts";
import { formatTime, formatTypedTime } from "../format.ts";
import { useLoad } from "../hooks.ts";
import { DownloadMenu } from "../parts/download-menu.tsx";
import { Choice, TimeField } from "../parts/fields.tsx";
import { Card } from "../parts/figures.tsx";
import { Empty, Loaded, Notes } from "../parts/states.tsx";
import { PagedTable, paginate } from "../parts/table.tsx";
import { formatHref } from "../place.ts";
import type { MarketProps } from "../session.ts";
import { listSumColumns, useSide } from "./sums.tsx";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const LATEST_ROUNDS = 100;
const MOST_DRAWN = 1000;
const RANGES = [
  ["latest", `Last ${LATEST_ROUNDS} rounds`],
  ["1", "Last 24 hours"],
  ["7", "Last 7 days"],
  ["30", "Last 30 days"],
  ["365", "Last year"],
  ["typed", "From … to …"],
] as const;

/** `from` and `to` are as typed, in the device's zone. */
interface Range {
  readonly name: string;
  readonly from?: string;
  readonly to?: string;
}

function toFilter({ from, to }: Range): { from?: string; to?: string } {
  return {
    from: from ? new Date(from).toISOString() : undefined,
    // The last minute is included to its end.
    to: to ? new Date(Date.parse(to) + MINUTE - 1).toISOString() : undefined,
  };
}

/** Whether the oldest entry was cleared in a unit that the market no longer has. */
async function hasOtherUnit(calls: NetworkClient, market: MarketSummary, entries: HistoryEntry[]): Promise<boolean> {
  const oldest = entries.at(-1);
  if (oldest === undefined || market.version === 1) return false;
  const { signed } = await calls.getRound(oldest.round);
  return (signed?.manifest.unit ?? null) !== market.unit;
}

export function History({ session, calls, market, place }: MarketProps): VNode {
  const { link, operator } = place;
  const [range, setRange] = useState<Range>({ name: "latest" });
  const [side, sideChoice] = useSide(market.agents);
  const kind = link === undefined ? side : "links";
  const listing = calls.history({ link, operator, kind, ...toFilter(range) });
  const isLatest = range.name === "latest";
  const load = useLoad(
    async () => {
      const [page, { Chart }] = await Promise.all([
        listing.page({ limit: isLatest ? LATEST_ROUNDS : MOST_DRAWN }),
        import("../picture/chart.tsx"),
      ]);
      return { ...page, Chart, isUnitUnsure: await hasOtherUnit(calls, market, page.items) };
    },
    [link, operator, kind, range, market.unit],
    market.latestRound,
  );
  const unit = load.value?.isUnitUnsure ? null : market.unit;
  const oldestFirst = useMemo(
    () => load.value?.items.map((entry) => ({ ...entry, time: entry.gate })).reverse() ?? [],
    [load.value],
  );

  function pickRange(name: string): void {
    if (name === "latest") setRange({ name });
    else setRange({ name, from: name === "typed" ? range.from : formatTypedTime(Date.now() - Number(name) * DAY) });
  }

  async function write(format: ExportFormat): Promise<Blob> {
    const { items } = await listing.page({ limit: isLatest ? LATEST_ROUNDS : Number.POSITIVE_INFINITY });
    const table = tabulate<HistoryEntry>("history", items.toReversed(), [
      { title: "round", cell: ({ round }) => round },
      { title: "gate", cell: ({ gate }) => gate },
      { title: "offered", cell: ({ offered }) => offered, isAmount: true },
      { title: "allocated", cell: ({ allocated }) => allocated, isAmount: true, isRounded: true },
      { title: kind, cell: ({ holds }) => `${holds}`, isAmount: true },
      { title: "cut", cell: ({ cut }) => `${cut}`, isAmount: true },
    ]);
    const stated = (await hasOtherUnit(calls, market, items)) ? null : market.unit;
    return writeTables([table], { market: market.id, unit: stated ?? undefined }, format);
  }

  const showEnd = (end: "from" | "to", label: string): VNode => (
    <TimeField
      label={label}
      value={range[end] ?? ""}
      onChange={(event) => setRange({ ...range, [end]: event.currentTarget.value })}
    />
  );
  const everything = session.caller.role === "operator" ? `All your ${kind}` : `All ${kind}`;
  const subject = link ?? operator;
  return (
    <Card
      title={`${subject ?? everything}, round by round`}
      tools={
        <>
          {subject !== undefined && <a href={formatHref({ market: market.id, view: "history" })}>{everything}</a>}
          {link === undefined && sideChoice}
          <Choice label="Range" compact choices={RANGES} value={range.name} onChange={pickRange} />
          <DownloadMenu name={`${market.id}-${subject ?? kind}-history`} write={write} />
        </>
      }
    >
      {range.name === "typed" && (
        <div class="tools">
          {showEnd("from", "From")}
          {showEnd("to", "To")}
        </div>
      )}
      {/* Hide the last answer while loading: it may be for another link or range. */}
      <Loaded load={load.isLoading ? { ...load, value: undefined } : load} what="the history">
        {({ items, next, unreadable = [], Chart, isUnitUnsure }) => (
          <>
            {isUnitUnsure && (
              <Notes notes={["The market's unit has changed. Each round is in the unit that it was cleared in."]} />
            )}
            {unreadable.length > 0 && (
              <Notes
                notes={[`The sums leave out ${counted(unreadable.length, "round")} whose rows are damaged or removed.`]}
              />
            )}
            {next !== null && !isLatest && (
              <Notes
                notes={[`These are the range's last ${withCommas(MOST_DRAWN)} rounds. The download has all of them.`]}
              />
            )}
            {items.length > 1 && (
              <Chart
                entries={oldestFirst}
                unit={unit}
                entryName="Round"
                timeName="Gate"
                onRange={(from, to) =>
                  setRange({ name: "typed", from: formatTypedTime(from), to: formatTypedTime(to) })
                }
              />
            )}
            <PagedTable
              what="the history"
              fetchPage={paginate(items)}
              inputs={[items]}
              count={items.length}
              rowsInPage={24}
              rowKey={({ round }) => round}
              empty={
                <Empty title={isLatest ? "No round yet" : "No round in this range"}>
                  Each published round adds a line here.
                </Empty>
              }
              columns={[
                {
                  title: "Round",
                  cell: ({ round, gate }) => (
                    <a href={formatHref({ market: market.id, view: "allocations", round, operator })}>
                      {formatTime(gate)}
                    </a>
                  ),
                },
                ...listSumColumns<HistoryEntry>({ unit }),
              ]}
            />
          </>
        )}
      </Loaded>
    </Card>
  );
}
