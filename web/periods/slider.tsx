import type { VNode } from "preact";
import { withCommas } from "../../lib/support/text.ts";
import { nameStart } from "./words.ts";

/** Each period's start on the market's clock, and the one that is chosen. */
export interface Timing {
  readonly labels: readonly string[];
  readonly period: number;
  readonly onPeriod: (period: number) => void;
}

export function PeriodSlider({ labels, period, onPeriod }: Timing): VNode {
  const start = nameStart(labels[period]);
  const showStep = (name: string, sign: string, to: number): VNode => (
    <button
      type="button"
      aria-label={name}
      title={name}
      aria-disabled={!(to in labels)}
      onClick={() => to in labels && onPeriod(to)}
    >
      {sign}
    </button>
  );
  return (
    <div class="period-slider">
      <p>
        <strong>{start}</strong>
        <small>
          Period {withCommas(period + 1)} of {withCommas(labels.length)}
        </small>
      </p>
      {showStep("Earlier period", "‹", period - 1)}
      <input
        type="range"
        aria-label="Period"
        aria-valuetext={start}
        max={labels.length - 1}
        value={period}
        onInput={({ currentTarget }) => onPeriod(currentTarget.valueAsNumber)}
      />
      {showStep("Later period", "›", period + 1)}
    </div>
  );
}
