// Reports with a date ahead, on a timeline.
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { NetworkClient } from "../../../client/client.ts";
import type { Report } from "../../../client/index.ts";
import { describeRow, type ParsedRow } from "../../../lib/files/report-rows.ts";
import { counted, withCommas } from "../../../lib/support/text.ts";
import { formatAmount, formatTime, TIME_ZONE } from "../../format.ts";
import { useLoad } from "../../hooks.ts";
import { Card, Period } from "../../parts/figures.tsx";
import { ActionButton, Empty, Loaded } from "../../parts/states.tsx";
import type { MarketProps } from "../../session.ts";

/** The rows of a report that share their dates. */
interface Span {
  readonly effectiveAt: string;
  readonly expiresAt: string | null;
  readonly rows: ParsedRow[];
}

interface Plan {
  readonly report: Report;
  readonly spans: readonly Span[];
}

const PLANS_AT_A_TIME = 10;
const SPANS_SHOWN = 6;
const ROWS_READ = 2000;
const HOUR = 3_600_000;
const TICKS = [0, 1 / 3, 2 / 3];
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const HOUR_OF_DAY = new Intl.DateTimeFormat("en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" });

async function fetchSpans(calls: NetworkClient, report: Report): Promise<Span[]> {
  const spans = new Map<string, Span>();
  for (const row of (await calls.reportRows(report.id).page({ limit: ROWS_READ })).items) {
    const { effectiveAt = report.effectiveAt, expiresAt = report.expiresAt } = row;
    const span = spans.get(effectiveAt + expiresAt) ?? { effectiveAt, expiresAt, rows: [] };
    span.rows.push(row);
    spans.set(effectiveAt + expiresAt, span);
  }
  return [...spans.values()].sort(compareStarts);
}

function compareStarts(a: { effectiveAt: string }, b: { effectiveAt: string }): number {
  return Date.parse(a.effectiveAt) - Date.parse(b.effectiveAt);
}

export function Plans({ session, calls, market, refresh }: MarketProps): VNode {
  const [count, setCount] = useState(PLANS_AT_A_TIME);
  const [calledOff, setCalledOff] = useState<string>();
  // A report's rows never change, so they are fetched once.
  const known = useRef(new Map<string, Span[]>()).current;
  const now = Date.now() + session.clockOffset;
  const load = useLoad(
    async () => {
      const reports = (await calls.reports({ planned: true }).all()).sort(compareStarts);
      const fetchPlan = async (report: Report): Promise<Plan> => {
        const spans = known.get(report.id) ?? (await fetchSpans(calls, report));
        known.set(report.id, spans);
        return { report, spans: spans.filter(({ expiresAt }) => expiresAt === null || Date.parse(expiresAt) > now) };
      };
      return { plans: await Promise.all(reports.slice(0, count).map(fetchPlan)), total: reports.length };
    },
    [count, calledOff],
    market,
  );

  async function callOff({ id }: Report): Promise<void> {
    await calls.withdrawReport(id);
    setCalledOff(id);
    refresh();
  }

  const { role } = session.caller;
  return (
    <Card title="Plans ahead">
      <div role="status" class={calledOff ? "notice focus" : "unseen"}>
        {calledOff && `Report ${calledOff} is called off. From the next gate it is as if it had not been sent.`}
      </div>
      <Loaded load={load} what="the plans">
        {({ plans, total }) =>
          total === 0 ? (
            <Empty title="Nothing is planned">A report with a start or an end ahead appears here.</Empty>
          ) : (
            <>
              <Timeline
                plans={plans}
                now={now}
                namesOperators={role !== "operator"}
                onCallOff={role === "auditor" ? undefined : callOff}
              />
              {count < total && (
                <button type="button" class="as-link" onClick={() => setCount(count + PLANS_AT_A_TIME)}>
                  Show more of the {withCommas(total)}
                </button>
              )}
            </>
          )
        }
      </Loaded>
    </Card>
  );
}

/** A report is withdrawn whole, with all its dates. */
function nameAction({ report, spans }: Plan): string {
  return spans.length > 1 || report.rows > ROWS_READ ? "Call off all" : "Call off";
}

interface TimelineProps {
  readonly plans: readonly Plan[];
  readonly now: number;
  readonly namesOperators: boolean;
  readonly onCallOff: ((report: Report) => Promise<void>) | undefined;
}

function Timeline({ plans, now, namesOperators, onCallOff }: TimelineProps): VNode {
  const shown = plans.flatMap(({ spans }) => spans.slice(0, SPANS_SHOWN));
  const last = Math.max(now + HOUR, ...shown.map(({ effectiveAt, expiresAt }) => Date.parse(expiresAt ?? effectiveAt)));
  const length = 1.15 * (last - now);
  const locate = (time: string): number => 100 * Math.max(0, (Date.parse(time) - now) / length);
  const tickFormat = length < 96 * HOUR ? HOUR_OF_DAY : DAY;

  function showSpan({ effectiveAt, expiresAt, rows }: Span): VNode {
    const { id, amount } = describeRow(rows[0]);
    const start = locate(effectiveAt);
    const end = expiresAt === null ? 100 : locate(expiresAt);
    return (
      <div class="span" key={effectiveAt + expiresAt}>
        <div>
          <strong>
            <bdi>{id}</bdi> at {formatAmount(amount)}
          </strong>
          {rows.length > 1 && `, and ${counted(rows.length - 1, "more row")}`}
          <small>
            <Period effectiveAt={effectiveAt} expiresAt={expiresAt} />
          </small>
        </div>
        <div class="track" aria-hidden="true">
          <span
            class={expiresAt === null ? "open-ended" : undefined}
            style={{ left: `${start}%`, width: `${end - start}%` }}
          />
        </div>
      </div>
    );
  }

  const showPlan = ({ report, spans }: Plan): VNode => (
    <li key={report.id}>
      <div>
        {spans.slice(0, SPANS_SHOWN).map(showSpan)}
        {spans.length > SPANS_SHOWN && <small>And later ones, which the report below lists.</small>}
        {report.rows > ROWS_READ && (
          <small>
            Drawn from the first {withCommas(ROWS_READ)} of its {withCommas(report.rows)} rows.
          </small>
        )}
        {namesOperators && (
          <small>
            Sent by <bdi>{report.operator}</bdi>, {formatTime(report.acceptedAt)}
          </small>
        )}
      </div>
      {onCallOff && (
        <ActionButton label={`${nameAction({ report, spans })}: ${report.id}`} work={() => onCallOff(report)}>
          {nameAction({ report, spans })}
        </ActionButton>
      )}
    </li>
  );

  return (
    <ul class="timeline">
      <li aria-hidden="true">
        <div class="span">
          <small>Times in {TIME_ZONE}</small>
          <div class="ticks">
            {TICKS.map((share) => (
              <small key={share}>{share === 0 ? "Now" : tickFormat.format(now + share * length)}</small>
            ))}
          </div>
        </div>
      </li>
      {plans.map(showPlan)}
    </ul>
  );
}
