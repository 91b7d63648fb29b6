// The page that `solve --html` writes. Its data stands in the file, beside this script.
import "../styles/index.css";
import { render, type VNode } from "preact";
import type { PageData } from "../../lib/analysis/timeline.ts";
import { counted } from "../../lib/support/text.ts";
import { formatAmount, sumAmounts } from "../format.ts";
import { Amount, Stats } from "../parts/figures.tsx";
import { Notes } from "../parts/states.tsx";
import { Explorer } from "../periods/explorer.tsx";
import { describeSpan, nameStart } from "../periods/words.ts";
import { layOut } from "../picture/layout.ts";

function Page({ title, period, rule, total, cost, lots, summary, timeline }: PageData): VNode {
  const { unit = "", calendar, links } = timeline;
  const { demands, stores, openings, fullLinks, notes } = summary;
  const short = demands.filter(({ shortPeriods }) => shortPeriods > 0);
  const leftOver = [...stores, ...openings].map((goods) => goods.leftOver).filter((amount) => amount !== "0");
  const sum = (amounts: string[]): string => formatAmount(sumAmounts(amounts));
  const stats = [
    ["Served", <Amount key="total" value={total} />, `of ${sum(demands.map(({ amount }) => amount))} ${unit}`] as const,
    [
      calendar ? "Demands ever short" : "Demands short",
      formatAmount(`${short.length}`),
      `of ${formatAmount(`${demands.length}`)}`,
    ] as const,
    stores.length > 0 &&
      ([
        "In store at the end",
        <Amount key="stock" value={timeline.stored.used.at(-1) ?? null} />,
        `${unit}, from ${sum(stores.map(({ opening }) => opening))}`.replace(/^, /, ""),
      ] as const),
    leftOver.length > 0 && (["Left over", sum(leftOver), unit] as const),
    [
      calendar ? "Links ever full" : "Links full",
      formatAmount(`${fullLinks.length}`),
      `of ${formatAmount(`${links.length}`)}`,
    ] as const,
    cost !== undefined && (["Total cost", <Amount key="cost" value={cost} />] as const),
    lots !== undefined && (["Scheduled", <Amount key="lots" value={lots.total} />, `in lots of ${lots.lot}`] as const),
  ];
  return (
    <main>
      <header>
        <h1>
          <bdi>{title}</bdi>
        </h1>
        <p class="muted">
          {calendar &&
            `${counted(calendar.labels.length, "period")} of ${describeSpan(calendar.length)} from ${nameStart(calendar.labels[0])}, ${calendar.timeZone} time. `}
          Cleared by the {rule} rule. edgefair's checker accepted the proof before this page was written.
        </p>
      </header>
      <Stats stats={stats.filter((stat) => stat !== false)} />
      <Notes notes={notes} />
      <Explorer {...{ timeline, summary, layOut }} firstPeriod={period} />
    </main>
  );
}

const data: PageData = JSON.parse(document.getElementById("data")?.textContent as string);
document.title = `${data.title} · edgefair`;
render(<Page {...data} />, document.getElementById("page") as HTMLElement);
