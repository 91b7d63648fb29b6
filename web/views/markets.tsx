import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { withCommas } from "../../lib/support/text.ts";
import { formatTime } from "../format.ts";
import { Empty } from "../parts/states.tsx";
import { PagedTable } from "../parts/table.tsx";
import { formatHref, goTo } from "../place.ts";
import type { Session } from "../session.ts";
import { MarketForm } from "./market-form.tsx";

export function Markets({ session: { client } }: { session: Session }): VNode {
  const [isCreating, setCreating] = useState(false);
  return (
    <>
      <div class="heading">
        <h1>Markets</h1>
        <button type="button" class="primary" onClick={() => setCreating(true)}>
          New market
        </button>
      </div>
      <section class="card">
        <PagedTable
          what="the markets"
          fetchPage={client.markets().page}
          rowKey={({ id }) => id}
          empty={<Empty title="No markets yet">Make one from a spreadsheet with a row for each link.</Empty>}
          columns={[
            { title: "Market", cell: ({ id }) => <a href={formatHref({ market: id })}>{id}</a> },
            { title: "Links", cell: ({ counts }) => withCommas(counts.links), kind: "number" },
            { title: "Operators", cell: ({ counts }) => withCommas(counts.operators), kind: "number" },
            { title: "Last gate", cell: ({ lastGate }) => (lastGate ? formatTime(lastGate) : "None yet") },
            {
              title: "Next gate",
              cell: ({ nextGate, paused }) => (nextGate ? formatTime(nextGate) : paused ? "Paused" : "On request"),
            },
          ]}
        />
      </section>
      {isCreating && (
        <MarketForm
          client={client}
          onClose={() => setCreating(false)}
          onSaved={(market) => goTo({ market, view: "operators" })}
        />
      )}
    </>
  );
}
