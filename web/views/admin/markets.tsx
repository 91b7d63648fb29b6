import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { withCommas } from "../../../lib/support/text.ts";
import { formatTime } from "../../format.ts";
import { Tick } from "../../parts/fields.tsx";
import { Empty } from "../../parts/states.tsx";
import { PagedTable } from "../../parts/table.tsx";
import { formatHref, goTo } from "../../place.ts";
import type { Session } from "../../session.ts";
import { describeNoGate } from "../market-heading.tsx";
import { NewMarket } from "./market-form.tsx";

export function Markets({ session: { client } }: { session: Session }): VNode {
  const [isCreating, setCreating] = useState(false);
  const [isArchive, setArchive] = useState(false);
  return (
    <>
      <div class="heading">
        <h1>{isArchive ? "Archived markets" : "Markets"}</h1>
        <Tick label="Show archived" checked={isArchive} onChange={setArchive} />
        <button type="button" class="primary" onClick={() => setCreating(true)}>
          New market
        </button>
      </div>
      <section class="card">
        <PagedTable
          what="the markets"
          fetchPage={client.markets({ archived: isArchive || undefined }).page}
          inputs={[isArchive]}
          rowKey={({ id }) => id}
          empty={
            isArchive ? (
              <Empty title="No market is archived" />
            ) : (
              <Empty title="No markets yet">Make one from a spreadsheet with a row for each link.</Empty>
            )
          }
          columns={[
            { title: "Market", cell: ({ id }) => <a href={formatHref({ market: id })}>{id}</a> },
            { title: "Links", cell: ({ counts }) => withCommas(counts.links), kind: "number" },
            { title: "Operators", cell: ({ counts }) => withCommas(counts.operators), kind: "number" },
            { title: "Last gate", cell: ({ lastGate }) => (lastGate ? formatTime(lastGate) : "None yet") },
            {
              title: "Next gate",
              cell: (market) => (market.nextGate ? formatTime(market.nextGate) : describeNoGate(market)[0]),
            },
          ]}
        />
      </section>
      {isCreating && (
        <NewMarket
          client={client}
          onClose={() => setCreating(false)}
          onSaved={(market) => goTo({ market, view: "operators" })}
        />
      )}
    </>
  );
}
