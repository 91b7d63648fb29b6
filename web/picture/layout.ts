// Places a summary as a Sankey diagram of two columns. Heights are in pixels, and widths in hundredths of the drawing.
import type { Band, Stop, Summary } from "./summary.ts";

export interface Span {
  readonly top: number;
  readonly height: number;
}

export interface Layout {
  readonly height: number;
  /** Suppliers, then demanders, each from the top down. */
  readonly stops: ReadonlyMap<Stop, Span>;
  readonly bands: readonly { readonly band: Band; readonly start: Span; readonly end: Span }[];
}

const ALL_FLOW_PIXELS = 320;
const THINNEST_BAND = 1.5;
const BAND_GAP = 1;
const LABEL_PIXELS = 62;
const STOP_GAP = 14;
const ORDERING_SWEEPS = 4;

export function layOut(summary: Summary): Layout {
  const { bands } = summary;
  const total = bands.reduce((sum, { flow }) => sum + flow, 0) || 1;
  const thicknessOf = ({ flow }: Band): number => Math.max(THINNEST_BAND, (ALL_FLOW_PIXELS * flow) / total);
  const bandsAt = (stop: Stop): Band[] => bands.filter(({ from, to }) => from === stop || to === stop);
  const heightOf = (stop: Stop): number =>
    bandsAt(stop).reduce((sum, band) => sum + thicknessOf(band) + BAND_GAP, -BAND_GAP);
  const slotOf = (stop: Stop): number => Math.max(LABEL_PIXELS, heightOf(stop) + STOP_GAP);
  const lengthOf = (column: Stop[]): number => column.reduce((sum, stop) => sum + slotOf(stop), 0);

  const columns = ordered(summary, bandsAt);
  const height = Math.max(...columns.map(lengthOf));
  const stops = new Map<Stop, Span>();
  const spans = { supplier: new Map<Band, Span>(), demander: new Map<Band, Span>() };
  columns.forEach((column, at) => {
    const spare = (height - lengthOf(column)) / column.length;
    const farPlace = (band: Band): number => columns[1 - at].indexOf(at === 0 ? band.to : band.from);
    let slotTop = 0;
    for (const stop of column) {
      let top = slotTop + (slotOf(stop) + spare - heightOf(stop)) / 2;
      stops.set(stop, { top, height: heightOf(stop) });
      for (const band of bandsAt(stop).sort((a, b) => farPlace(a) - farPlace(b))) {
        spans[stop.side].set(band, { top, height: thicknessOf(band) });
        top += thicknessOf(band) + BAND_GAP;
      }
      slotTop += slotOf(stop) + spare;
    }
  });
  return {
    height,
    stops,
    bands: bands.map((band) => ({
      band,
      start: spans.supplier.get(band) as Span,
      end: spans.demander.get(band) as Span,
    })),
  };
}

/** Moves each stop level with the stops that it trades with most, so that few bands cross. */
function ordered({ suppliers, demanders }: Summary, bandsAt: (stop: Stop) => Band[]): Stop[][] {
  const columns = [suppliers.toSorted((a, b) => b.flow - a.flow), demanders];
  for (let sweep = 1; sweep <= 2 * ORDERING_SWEEPS - 1; sweep++) {
    const at = sweep % 2;
    const centreOf = (stop: Stop): number => {
      const placeOf = (band: Band): number => columns[1 - at].indexOf(at === 0 ? band.to : band.from);
      const weigh = (band: Band): number => (stop.flow > 0 ? band.flow / stop.flow : 1 / bandsAt(stop).length);
      return bandsAt(stop).reduce((sum, band) => sum + placeOf(band) * weigh(band), 0);
    };
    columns[at] = columns[at].toSorted((a, b) => centreOf(a) - centreOf(b));
  }
  return columns;
}

export function ribbonPath(start: Span, end: Span): string {
  const [a, b, c, d] = [start.top, end.top, end.top + end.height, start.top + start.height];
  return `M0 ${a}C50 ${a} 50 ${b} 100 ${b}V${c}C50 ${c} 50 ${d} 0 ${d}Z`;
}

export function linePath({ top: a }: Span, { top: b }: Span): string {
  return `M0 ${a}C50 ${a} 50 ${b} 100 ${b}`;
}
