import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Summary } from "../../lib/analysis/summary.ts";
import type { Timeline } from "../../lib/analysis/timeline.ts";
import { counted } from "../../lib/support/text.ts";
import { formatAmount } from "../format.ts";
import { Choice } from "../parts/fields.tsx";
import { Card } from "../parts/figures.tsx";
import type { Timing } from "./slider.tsx";
import { UseChart } from "./use-chart.tsx";
import { namePriority } from "./words.ts";

/** The rows that the charts show. Without a node or a store, they show the sum over all. */
export interface Charted {
  readonly node?: number;
  readonly store?: number;
  readonly link?: number;
}

interface Props {
  readonly timeline: Timeline;
  readonly summary: Summary;
  readonly timing: Timing;
}

/** A longer list is slow to open. Other rows are picked from the picture or a table. */
const MOST_CHOICES = 2000;

export function RowCharts(props: Props & { charted: Charted; onChart: (change: Charted) => void }): VNode {
  const { timeline, summary, timing, charted, onChart } = props;
  const { nodes, links, unit } = timeline;
  const { node, store, link } = charted;
  const choices = useMemo(() => {
    const offer = (what: keyof Charted, label: string, rows: number[], all?: string): VNode => {
      const chosen = charted[what];
      const listed = new Set([...rows.slice(0, MOST_CHOICES), ...(chosen === undefined ? [] : [chosen])]);
      const named = [...listed].map((row) => [`${row}`, (what === "node" ? nodes : links)[row].id] as const);
      const choose = (row: string): void => onChart({ [what]: row === "" ? undefined : Number(row) });
      return (
        <Choice
          compact
          label={label}
          value={`${chosen ?? ""}`}
          choices={all ? [["", all], ...named] : named}
          onChange={choose}
        />
      );
    };
    const listRows = (list: readonly { row: number }[]): number[] => list.map(({ row }) => row);
    return {
      node: offer("node", "Node to chart", listRows([...summary.demands, ...summary.supplies]), "All demands"),
      store: offer("store", "Store to chart", listRows(summary.stores), "All stores"),
      link: offer(
        "link",
        "Link to chart",
        [...links.keys()].filter((row) => links[row].from !== links[row].to),
      ),
    };
  }, [charted]);
  const { supply, demand } = node === undefined ? { supply: undefined, demand: timeline.served } : nodes[node];
  return (
    <div class="stack row-charts">
      <Card title={demand ? "Served" : "Supplied"} tools={choices.node}>
        {demand && <UseChart kind="demand" use={demand} unit={unit} {...timing} />}
        {supply && <UseChart kind="supply" use={supply} unit={unit} {...timing} />}
      </Card>
      {summary.stores.length > 0 && (
        <Card title="Stored" tools={choices.store}>
          <UseChart kind="store" use={store === undefined ? timeline.stored : links[store]} unit={unit} {...timing} />
        </Card>
      )}
      {link !== undefined && (
        <Card title="Carried" tools={choices.link}>
          <UseChart kind="link" use={links[link]} unit={unit} {...timing} />
        </Card>
      )}
    </div>
  );
}

const PRIORITIES_AT_A_TIME = 6;
const MOST_NAMED = 2;

/** Without `timing`, only the sums. */
export function PriorityCharts({ timeline, summary, timing }: Omit<Props, "timing"> & { timing?: Timing }): VNode {
  const [count, setCount] = useState(PRIORITIES_AT_A_TIME);
  const { unit = "", servedByPriority } = timeline;
  const nameDemands = (priority: number | undefined): string =>
    summary.demands.flatMap((demand) => (demand.priority === priority ? demand.id : [])).join(" and ");
  return (
    <Card title="Served, by priority">
      <div class="priorities">
        {summary.demandsByPriority.slice(0, count).map(({ priority, percent, met, amount, nodeCount }, place) => (
          <div key={priority}>
            <h3>
              {namePriority(priority)}: {percent}%
            </h3>
            <small>
              {formatAmount(met)} of {formatAmount(amount)} {unit} for{" "}
              {nodeCount > MOST_NAMED ? counted(nodeCount, "demand") : nameDemands(priority)}
            </small>
            {timing && <UseChart kind="demand" use={servedByPriority[place]} unit={timeline.unit} {...timing} />}
          </div>
        ))}
      </div>
      {count < servedByPriority.length && (
        <button type="button" class="as-link" onClick={() => setCount(count + PRIORITIES_AT_A_TIME)}>
          Show more priorities
        </button>
      )}
    </Card>
  );
}
