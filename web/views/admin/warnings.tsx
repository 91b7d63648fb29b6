// The service's warnings about a version of a market that is saved or previewed.
import type { VNode } from "preact";
import type { MarketChange } from "../../../client/index.ts";
import { counted } from "../../../lib/support/text.ts";
import { formatTime } from "../../format.ts";
import { Notes } from "../../parts/states.tsx";
import { describeWarnings } from "../../wording.ts";

const GATES_SHOWN = 3;

/** Each warning names one example. The full lists fold out below. */
export function Warnings(change: MarketChange): VNode {
  const { uncovered, exposed } = change;
  const operators = uncovered?.rows.map(({ operator, why }) => [operator, why]) ?? [];
  const places = exposed?.rows.map(({ node, operators: pair }) => [node, pair.join(" and ")]) ?? [];
  return (
    <>
      <Notes notes={describeWarnings(change)} />
      <Listed
        title={`${counted(uncovered?.count ?? 0, "operator")} that the guarantee for sums does not cover`}
        items={operators}
        count={uncovered?.count}
      />
      <Listed
        title={`${counted(exposed?.count ?? 0, "node")} where two operators can work out each other's allocation`}
        items={places}
        count={exposed?.count}
      />
    </>
  );
}

function Listed({ title, items, count = 0 }: { title: string; items: string[][]; count?: number }): VNode | null {
  if (count < 2) return null;
  return (
    <details class="stack">
      <summary>{title}</summary>
      {items.map(([name, words]) => (
        <p key={name + words}>
          <strong>{name}</strong>: {words}
        </p>
      ))}
      {items.length < count && <small>These are the first {items.length}.</small>}
    </details>
  );
}

export function NextGates({ upcomingGates = [], verb }: MarketChange & { verb: string }): VNode | null {
  if (upcomingGates.length === 0) return null;
  return (
    <p>
      The next gates {verb} {upcomingGates.slice(0, GATES_SHOWN).map(formatTime).join("; ")}.
    </p>
  );
}
