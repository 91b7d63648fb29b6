import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Round } from "../../client/index.ts";
import { formatTime, sentenceCase } from "../format.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Amount, Card } from "../parts/figures.tsx";
import { Badge, Empty, type Tone } from "../parts/states.tsx";
import { PagedTable } from "../parts/table.tsx";
import { formatHref } from "../place.ts";
import type { MarketProps } from "../session.ts";
import { DiscardReport } from "./reports/report-dialogs.tsx";

const STUCK_SHOWN = 5;
const TONES: Record<Round["status"], Tone> = {
  published: "good",
  clearing: "full",
  blocked: "bad",
  cancelled: "plain",
};

export function Rounds(props: MarketProps): VNode {
  const { session, calls, market, refresh } = props;
  const [doomed, setDoomed] = useState<Round>();
  const [stuck, setStuck] = useState<{ id?: string }>();
  return (
    <Card title="Rounds">
      <PagedTable
        what="the rounds"
        fetchPage={calls.rounds().page}
        pulse={market}
        rowKey={({ id }) => id}
        empty={<Empty title="No round yet">Each gate that closes starts one.</Empty>}
        columns={[
          {
            title: "Gate",
            cell: ({ id, gate }) => (
              <a href={formatHref({ market: market.id, view: "network", round: id })}>{formatTime(gate)}</a>
            ),
          },
          { title: "Market version", cell: ({ marketVersion }) => marketVersion, kind: "number" },
          {
            title: "Moved",
            cell: ({ total, signed }) =>
              total && (
                <>
                  <Amount value={total} /> {signed?.manifest.unit}
                </>
              ),
            kind: "number",
          },
          {
            title: "Status",
            cell: (round) => (
              <>
                <Badge tone={TONES[round.status]}>{sentenceCase(round.status)}</Badge> {round.detail}{" "}
                {round.status === "blocked" && session.caller.role === "admin" && (
                  <div class="tools">
                    {round.missingReports?.slice(0, STUCK_SHOWN).map((id) => (
                      <button key={id} type="button" onClick={() => setStuck({ id })}>
                        Discard {id}
                      </button>
                    ))}
                    {round.missingReports === undefined && (
                      <button type="button" onClick={() => setStuck({})}>
                        Discard a report
                      </button>
                    )}
                    <button type="button" onClick={() => setDoomed(round)}>
                      Cancel round
                    </button>
                  </div>
                )}
              </>
            ),
            kind: "wide",
          },
        ]}
      />
      {stuck && <DiscardReport {...props} id={stuck.id} onClose={() => setStuck(undefined)} />}
      {doomed && (
        <Dialog
          title={`Cancel the round of ${formatTime(doomed.gate)}?`}
          confirm={{ label: "Cancel round", work: () => calls.cancelRound(doomed.id).then(refresh) }}
          onClose={() => setDoomed(undefined)}
        >
          <p>It will never be published. Its reports count in the next round.</p>
        </Dialog>
      )}
    </Card>
  );
}
