import type { VNode } from "preact";
import type { Round } from "../../../client/index.ts";
import { formatTime } from "../../format.ts";
import { Card } from "../../parts/figures.tsx";
import { Empty } from "../../parts/states.tsx";
import { PagedTable } from "../../parts/table.tsx";
import { formatHref } from "../../place.ts";
import type { MarketProps } from "../../session.ts";
import { listSumColumns, useSide } from "../sums.tsx";
import { OperatorRows } from "./operator-rows.tsx";
import { Published } from "./published.tsx";

/** An operator sees its own rows. The admin and auditors see each operator's sums, with a link to its rows. */
export function Allocations(props: MarketProps): VNode {
  const operator = props.session.caller.operator ?? props.place.operator;
  return (
    <Published {...props}>
      {(round) =>
        operator === undefined ? (
          <ByOperator {...props} round={round} />
        ) : (
          <OperatorRows key={operator} {...props} round={round} operator={operator} />
        )
      }
    </Published>
  );
}

function ByOperator({ calls, market, place, round }: MarketProps & { round: Round }): VNode {
  // The market may have changed since this round.
  const settings = round.signed?.manifest ?? market;
  const [kind, sideChoice] = useSide(settings.agents);
  return (
    <Card title={`Round of ${formatTime(round.gate)}, by operator`} tools={sideChoice}>
      <PagedTable
        what="the operators' allocations"
        fetchPage={calls.operatorTotals(round.id, { kind }).page}
        inputs={[kind]}
        rowKey={({ operator }) => operator}
        empty={<Empty title={`No operator had ${kind} in this round`} />}
        columns={[
          {
            title: "Operator",
            cell: ({ operator }) => (
              <a href={formatHref({ market: market.id, view: "allocations", round: place.round, operator })}>
                {operator}
              </a>
            ),
          },
          ...listSumColumns(settings),
          {
            title: "More",
            cell: ({ operator }) => (
              <a
                aria-label={`History of ${operator}`}
                href={formatHref({ market: market.id, view: "history", operator })}
              >
                History
              </a>
            ),
            kind: "actions",
          },
        ]}
      />
    </Card>
  );
}
