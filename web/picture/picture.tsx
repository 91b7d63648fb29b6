import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Result } from "../../lib/legacy/market/result.ts";
import { counted } from "../../lib/support/text.ts";
import { formatAmount } from "../format.ts";
import type { CheckedRound } from "../jobs.ts";
import type { Focus } from "./focus.ts";
import { layOut, linePath, ribbonPath, type Span } from "./layout.ts";
import { type Band, type Side, type Standing, type Stop, summarise } from "./summary.ts";

interface Props extends CheckedRound {
  readonly links: readonly number[];
  readonly onFocus: (focus: Focus) => void;
}

const STANDINGS: Record<Side, Record<Standing, string>> = {
  supplier: { bottleneck: "bottleneck", whole: "all shipped", part: "some left", none: "nothing shipped" },
  demander: { bottleneck: "bottleneck", whole: "all met", part: "short", none: "nothing received" },
};
const THINNEST_LABELLED = 15;
const ROUGHLY = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export function Picture({ result, bottlenecks, links, onFocus }: Props): VNode {
  const { height, stops, bands } = useMemo(() => layOut(summarise(result, bottlenecks, links)), [result, links]);
  const [pointed, setPointed] = useState<Stop | Band>();
  const isLit = (band: Band): boolean => [band, band.from, band.to].includes(pointed as Band);
  const isAnyLit = bands.some(({ band }) => isLit(band));
  const pointing = (part: Stop | Band): object => ({
    onPointerEnter: () => setPointed(part),
    onPointerLeave: () => setPointed(undefined),
  });
  const flowText = ({ links: members, flow }: Band): string =>
    members.length === 1 ? formatAmount(result.links[members[0]].allocation) : `≈${ROUGHLY.format(flow)}`;

  const label = ([stop, span]: [Stop, Span]): VNode => {
    const { name, figures } = wordsFor(stop, result);
    return (
      <div
        key={stop.nodes[0]}
        class={`stop ${stop.standing}`}
        style={{ top: `${span.top}px`, height: `${span.height}px` }}
      >
        <button
          type="button"
          title={name}
          {...pointing(stop)}
          onFocus={() => setPointed(stop)}
          onBlur={() => setPointed(undefined)}
          onClick={() => onFocus(focusOn(stop, name, result))}
        >
          <bdi>{name}</bdi>
          <small>
            {figures} <em>{STANDINGS[stop.side][stop.standing]}</em>
          </small>
        </button>
      </div>
    );
  };
  const column = (side: Side): VNode => (
    <fieldset class={`${side}s`} aria-label={`${side}s`}>
      {[...stops].filter(([stop]) => stop.side === side).map(label)}
    </fieldset>
  );

  return (
    <figure class="picture">
      <div class="ends" aria-hidden="true">
        <span>Suppliers</span>
        <span>Demanders</span>
      </div>
      <div class="drawing" style={{ height: `${height}px` }}>
        {column("supplier")}
        <svg role="img" aria-label={`The flows over ${counted(links.length, "link")}, which the table below lists`}>
          {/* biome-ignore lint/a11y/noSvgWithoutTitle: it only stretches the bands of the labelled drawing around it */}
          <svg viewBox={`0 0 100 ${height}`} preserveAspectRatio="none">
            {bands.map(({ band, start, end }) => (
              <path
                key={band.links[0]}
                class={`band ${band.kind}${isAnyLit ? (isLit(band) ? " lit" : " dim") : ""}`}
                d={band.kind === "idle" ? linePath(start, end) : ribbonPath(start, end)}
                {...pointing(band)}
              >
                <title>{`${band.links.length === 1 ? result.links[band.links[0]].id : counted(band.links.length, "link")}: ${flowText(band)}`}</title>
              </path>
            ))}
          </svg>
          {bands
            .filter(({ band, start }) => start.height >= THINNEST_LABELLED && (!isAnyLit || isLit(band)))
            .map(({ band, start }) => (
              <text key={band.links[0]} x="7" y={start.top + start.height / 2}>
                {flowText(band)}
              </text>
            ))}
        </svg>
        {column("demander")}
      </div>
      <figcaption>
        <ul class="legend">
          <li class="full">Full: the link's capacity is the limit</li>
          <li class="cut">Cut by a bottleneck</li>
          <li class="idle">Carries nothing</li>
        </ul>
        {[...stops.keys()].some(({ nodes }) => nodes.length > 1) && (
          <small>Smaller nodes are grouped by how they fared. Search, or pick a bottleneck, to see single links.</small>
        )}
      </figcaption>
    </figure>
  );
}

function wordsFor({ side, nodes, flow }: Stop, result: Result): { name: string; figures: string } {
  if (nodes.length > 1)
    return { name: counted(nodes.length, side), figures: flow === 0 ? "" : `≈${ROUGHLY.format(flow)}` };
  const node = result[`${side}s`][nodes[0]];
  const [got, peak] = "shipped" in node ? [node.shipped, node.supply] : [node.received, node.demand];
  return { name: node.id, figures: peak === null ? "no report" : `${formatAmount(got)} of ${formatAmount(peak)}` };
}

function focusOn({ side, nodes }: Stop, name: string, result: Result): Focus {
  const ids = new Set(nodes.map((node) => result[`${side}s`][node].id));
  const end = side === "supplier" ? "from" : "to";
  return { label: `the links ${end} ${name}`, hasLink: (link) => ids.has(result.links[link][end]) };
}
