// Offered and allocated amounts over time. It is hidden from screen readers, so put a table of the figures beside it.
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { formatAmount, formatTime, TIME_ZONE, toNumber } from "../format.ts";
import { readColour, useColourScheme, useSize } from "../hooks.ts";

interface Props {
  /** Oldest first. */
  readonly entries: readonly { readonly time: string; readonly offered: string; readonly allocated: string }[];
  readonly unit: string | null;
  /** What an entry and its time are called, such as "Round" and "Gate". */
  readonly entryName: string;
  readonly timeName: string;
  /** Called with the range that the user drags out, in milliseconds since 1970. */
  readonly onRange?: (from: number, to: number) => void;
}

const HEIGHT = 260;
const DAY = 86_400_000;
const SHORTEST_DRAG = 8;
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const DATE = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "2-digit" });

function formatTicks(_: uPlot, ticks: number[], _axis: number, _space: number, step: number): string[] {
  const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: step < 60_000 ? "medium" : "short" });
  const dates = ticks.map((tick) => DATE.format(tick));
  if (step >= DAY) return dates;
  const times = ticks.map((tick) => clock.format(tick));
  // Ticks less than a second apart would repeat a label.
  return times.map((time, at) =>
    dates[at] !== dates[at - 1] ? `${time}\n${dates[at]}` : time === times[at - 1] ? "" : time,
  );
}

export function styleAxis(): uPlot.Axis {
  const font = "12px Inter, system-ui, sans-serif";
  const rules = { stroke: readColour("line"), width: 1 };
  return { stroke: readColour("muted"), font, labelFont: font, labelSize: 18, grid: rules, ticks: rules };
}

export function describeAmountAxis(unit: string | null | undefined): uPlot.Axis {
  return { ...styleAxis(), label: unit ?? "Amount", values: (_plot, ticks) => ticks.map(COMPACT.format), size: 52 };
}

export function toHeight(amount: string): number | null {
  return amount === "unlimited" ? null : toNumber(amount);
}

export function Chart({ entries, unit, entryName, timeName, onRange }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const { width } = useSize(box);
  const scheme = useColourScheme();
  useEffect(() => {
    if (width === 0 || box.current === null) return undefined;
    const describeSeries = (label: string, field: "offered" | "allocated", colour: string): uPlot.Series => ({
      label,
      stroke: readColour(colour),
      width: 2,
      value: (_plot, _value, _series, at) => formatAmount(entries[at ?? entries.length - 1][field]),
    });
    const plot = new uPlot(
      {
        width,
        height: HEIGHT,
        ms: 1,
        padding: [10, 28, 0, 0],
        scales: { y: { range: (_plot, _least, most) => [0, 1.08 * most || 1] } },
        axes: [
          { ...styleAxis(), label: `${timeName} (${TIME_ZONE})`, values: formatTicks, space: 80 },
          describeAmountAxis(unit),
        ],
        series: [
          {
            label: entryName,
            value: (_plot, _value, _series, at) => formatTime(entries[at ?? entries.length - 1].time),
          },
          describeSeries("Offered", "offered", "orange-fill"),
          { ...describeSeries("Allocated", "allocated", "blue-fill"), fill: readColour("blue-veil") },
        ],
        cursor: { y: false, drag: { setScale: false } },
        hooks: {
          setSelect: [
            ({ select, posToVal }) => {
              if (select.width >= SHORTEST_DRAG)
                onRange?.(posToVal(select.left, "x"), posToVal(select.left + select.width, "x"));
            },
          ],
        },
      },
      [
        entries.map(({ time }) => Date.parse(time)),
        entries.map(({ offered }) => toHeight(offered)),
        entries.map(({ allocated }) => toHeight(allocated)),
      ],
      box.current,
    );
    return () => plot.destroy();
  }, [entries, unit, entryName, timeName, width, scheme]);
  return <div class="chart" ref={box} aria-hidden="true" />;
}
