import type { VNode } from "preact";
import type { PageData } from "../../lib/analysis/timeline.ts";
import { describeSpan } from "../../lib/support/intervals.ts";
import { counted } from "../../lib/support/text.ts";
import { Explorer } from "../periods/explorer.tsx";
import { Overview } from "../periods/overview.tsx";
import { nameStart } from "../periods/words.ts";
import { layOut } from "../picture/layout.ts";

export function Page({ title, period, rule, summary, timeline }: PageData): VNode {
  const { calendar } = timeline;
  return (
    <main>
      <header>
        <h1>
          <bdi>{title}</bdi>
        </h1>
        <p class="muted">
          {calendar &&
            `${counted(calendar.labels.length, "period")} of ${describeSpan(calendar.length)} from ${nameStart(calendar.labels[0])} (${calendar.timeZone}). `}
          Cleared by the {rule} rule. The checker accepted the proof.
        </p>
      </header>
      <Overview {...{ timeline, summary }} />
      <Explorer {...{ timeline, summary, layOut }} firstPeriod={period} />
    </main>
  );
}
