import type { ComponentChildren, VNode } from "preact";
import type { MarketChange } from "../../../client/index.ts";
import { counted, withCommas } from "../../../lib/support/text.ts";
import { formatAmount } from "../../format.ts";
import { Amount } from "../../parts/figures.tsx";
import { Badge, type Tone } from "../../parts/states.tsx";
import { PagedTable, paginate } from "../../parts/table.tsx";
import type { MarketProps } from "../../session.ts";
import { NextGates, Warnings } from "./warnings.tsx";

interface Line {
  readonly tone: Tone;
  readonly verb: string;
  readonly kind: string;
  readonly id: string;
  readonly field?: string;
  readonly from?: string | null;
  readonly to?: string | null;
}

const ROWS_IN_PAGE = 6;
const REPORTS_NAMED = 12;

function listLines({ changes }: MarketChange): Line[] {
  if (changes === undefined) return [];
  const { settings, added, removed, changed } = changes;
  return [
    ...settings.map(
      ({ field, from, to }): Line => ({ tone: "cut", verb: "Changed", kind: "setting", id: field, from, to }),
    ),
    ...removed.rows.map((row): Line => ({ tone: "bad", verb: "Removed", ...row })),
    ...added.rows.map((row): Line => ({ tone: "good", verb: "Added", ...row })),
    ...changed.rows.map((row): Line => ({ tone: "cut", verb: "Changed", ...row })),
  ];
}

/** What a dry run found. */
export function ChangeReview({ market, change }: MarketProps & { change: MarketChange }): VNode {
  const { changes, lapsing, unitChange, preview } = change;
  const lines = listLines(change);
  const counts = changes && [
    `${withCommas(changes.added.count)} added`,
    `${withCommas(changes.removed.count)} removed`,
    `${withCommas(changes.changed.count + changes.settings.length)} changed`,
  ];
  const isShortened =
    changes && [changes.added, changes.removed, changes.changed].some(({ rows, count }) => rows.length < count);
  const isRescheduled = changes?.settings.some(({ field }) => field === "schedule");
  return (
    <>
      <Warnings {...change} />
      {unitChange && (
        <fieldset class="stack">
          <legend>{counted(unitChange.reports, "standing report")} in the old unit</legend>
          <label class="tick">
            <input type="radio" name="onUnitChange" value="lapse" required />
            Let them lapse, so that operators report again
          </label>
          <label class="tick">
            <input type="radio" name="onUnitChange" value="keep" required />
            Keep their numbers, as the unit only has a new name
          </label>
        </fieldset>
      )}
      <Section title="In the market">
        <p>{lines.length === 0 ? "Nothing would change." : `${counts?.join(", ")}.`}</p>
        <PagedTable<Line>
          what="the changes"
          fetchPage={paginate(lines)}
          rowsInPage={ROWS_IN_PAGE}
          rowKey={({ verb, kind, id, field }) => `${verb} ${kind} ${field} ${id}`}
          empty={null}
          columns={[
            {
              title: "What",
              cell: ({ kind, id }) => (
                <>
                  <bdi>{id}</bdi>
                  <small>{kind}</small>
                </>
              ),
            },
            { title: "Change", cell: ({ tone, verb }) => <Badge tone={tone}>{verb}</Badge> },
            {
              title: "How",
              cell: ({ field = "", from, to }) => from !== undefined && `${field} ${from ?? "none"} → ${to ?? "none"}`,
              kind: "wide",
            },
          ]}
        />
        {isShortened && <small>The table lists only the first of them.</small>}
        {isRescheduled && <NextGates {...change} verb="would be" />}
      </Section>
      <Section title="Reports">
        <p>
          {lapsing.length === 0
            ? "No standing report would lose a row."
            : `${counted(lapsing.length, "report")} would lose rows: ${lapsing.slice(0, REPORTS_NAMED).join(", ")}${lapsing.length > REPORTS_NAMED ? " and others" : ""}.`}
        </p>
      </Section>
      {preview && (
        <Section title="If the gate closed now">
          <p>
            The round would move{" "}
            <strong>
              {formatAmount(preview.total)} {change.unit}
            </strong>
            {preview.totalBefore !== null &&
              `, against ${formatAmount(preview.totalBefore)} ${market.unit ?? ""} without the change`}
            . {counted(preview.moved.count, "allocation")} would differ.
            {preview.moved.rows.length < preview.moved.count &&
              ` The table lists ${withCommas(preview.moved.rows.length)}.`}
          </p>
          <PagedTable<(typeof preview.moved.rows)[number]>
            what="the allocations that would differ"
            fetchPage={paginate(preview.moved.rows)}
            rowsInPage={ROWS_IN_PAGE}
            rowKey={({ link }) => link}
            empty={null}
            columns={[
              { title: "Link", cell: ({ link }) => <bdi>{link}</bdi> },
              { title: "Without", cell: ({ from }) => <Amount value={from} />, kind: "number" },
              { title: "With the change", cell: ({ to }) => <Amount value={to} />, kind: "number" },
            ]}
          />
        </Section>
      )}
    </>
  );
}

function Section({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section>
      <h3>{title}</h3>
      {children}
    </section>
  );
}
