// An amount and how much of it was used, period by period. The line under it gives one period's figures.
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { type ByPeriod, type Use, valueAt } from "../../lib/analysis/timeline.ts";
import { readColour, useColourScheme, useSize } from "../hooks.ts";
import { Amount } from "../parts/figures.tsx";
import { describeAmountAxis, styleAxis, toHeight } from "../picture/chart.tsx";
import { countUpTo, findLargest } from "../picture/graph.ts";
import type { Timing } from "./slider.tsx";
import { nameStart, splitLabel } from "./words.ts";

const KINDS = {
  demand: { used: "Served", amount: "Asked", colour: "blue-fill", veil: "blue-veil" },
  supply: { used: "Used", amount: "Offered", colour: "blue-fill", veil: "blue-veil" },
  store: { used: "Held at its end", amount: "Capacity", colour: "teal", veil: "teal-veil" },
  link: { used: "Sent", amount: "Capacity", colour: "blue-fill", veil: "blue-veil" },
} as const;

interface Props extends Timing {
  readonly kind: keyof typeof KINDS;
  readonly use: Use;
  readonly unit: string | undefined;
}

const HEIGHT = 150;
/** In periods. They suit hours and quarters of an hour, and then days. */
const TIMED_STEPS = [1, 2, 4, 6, 12, 24, 48, 96, 168, 336, 672, 2016, 8064, 24_192, 96_768];
const DATED_STEPS = [1, 2, 3, 4, 7, 14, 28, 56, 91, 182, 364, 1820, 7280, 36_400, 145_600];
/** A capacity this many times the largest flow would flatten it, and is left above the chart. */
const OUT_OF_SCALE = 8;

export function UseChart({ kind, use, unit, labels, period, onPeriod }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [marker] = useState(() => Object.assign(document.createElement("div"), { className: "marker" }));
  const [pointed, setPointed] = useState<number>();
  const { width } = useSize(box);
  const scheme = useColourScheme();
  const count = labels.length;
  const words = KINDS[kind];

  useEffect(() => {
    if (width === 0 || box.current === null) return undefined;
    // A period runs from its own number to the next, so the last one needs a point for its end.
    const edges = countUpTo(count + 1);
    const toHeights = (values: ByPeriod): (number | null)[] =>
      edges.map((edge) => toHeight(valueAt(values, Math.min(edge, count - 1))));
    const [amount, used] = [use.amount, use.used].map(toHeights);
    const [most, mostUsed] = [amount, used].map((heights) => findLargest(heights.map(Number)));
    const isOutOfScale = kind !== "demand" && mostUsed > 0 && most > OUT_OF_SCALE * mostUsed;
    const isDense = count > width / 3;
    const steps = { width: isDense ? 1 : 2, paths: uPlot.paths.stepped?.({ align: 1 }), points: { show: false } };
    const plot = new uPlot(
      {
        width,
        height: HEIGHT,
        padding: [8, 24, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
          x: { time: false },
          y: { range: [0, 1.08 * (isOutOfScale ? mostUsed : Math.max(most, mostUsed)) || 1] },
        },
        axes: [
          {
            ...styleAxis(),
            space: 64,
            size: 48,
            incrs: labels[0].includes(" ") ? TIMED_STEPS : DATED_STEPS,
            values: (_plot, ticks) => nameTicks(ticks.map((tick) => labels[tick])),
          },
          { ...describeAmountAxis(unit), space: 24 },
        ],
        series: [
          {},
          { ...steps, stroke: readColour(words.colour), fill: readColour(words.veil) },
          // Dashes let both lines show where all is used.
          { ...steps, stroke: readColour("orange-strong"), dash: isDense ? [] : [5, 4] },
        ],
        // Only what a demand lacks is a shortage.
        bands: kind === "demand" ? [{ series: [2, 1], fill: readColour("orange-veil") }] : [],
      },
      [edges, used, amount],
      box.current,
    );
    const { over } = plot;
    const locate = ({ clientX }: MouseEvent): number => {
      const { left, width } = over.getBoundingClientRect();
      return Math.max(0, Math.min(count - 1, Math.floor((count * (clientX - left)) / width)));
    };
    over.append(marker);
    over.onclick = (event) => onPeriod(locate(event));
    over.onpointermove = (event) => setPointed(locate(event));
    over.onpointerleave = () => setPointed(undefined);
    return () => plot.destroy();
  }, [kind, use, unit, labels, onPeriod, width, scheme]);

  useEffect(() => {
    Object.assign(marker.style, { left: `${(100 * period) / count}%`, width: `${100 / count}%` });
    setPointed(undefined);
  }, [period, count]);

  const shown = pointed ?? period;
  return (
    <figure class={`use-chart ${kind}`}>
      <div class="chart" ref={box} aria-hidden="true" />
      <figcaption>
        <p>
          <small>Period from</small> {nameStart(labels[shown])}
        </p>
        {(["used", "amount"] as const).map((figure) => (
          <p key={figure}>
            <small class={`key ${figure}-key`}>{words[figure]}</small>{" "}
            <strong>
              <Amount value={valueAt(use[figure], shown)} />
            </strong>
          </p>
        ))}
      </figcaption>
    </figure>
  );
}

/** The second line, a year or a day, stands only where it changes. The end of the last period has no label. */
function nameTicks(labels: (string | undefined)[]): string[] {
  const days = labels.flatMap((label) => label?.slice(0, 10) ?? []);
  const areDaysApart = new Set(days).size === days.length;
  const lines = labels.map((label) => {
    if (label === undefined) return ["", ""];
    const [date, time] = splitLabel(label);
    return time && !areDaysApart ? [time.slice(0, 5), date.slice(0, -5)] : [date.slice(0, -5), date.slice(-4)];
  });
  return lines.map(([first, second], at) => (second === lines[at - 1]?.[1] ? first : `${first}\n${second}`));
}
