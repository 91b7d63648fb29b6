// Most columns that are not read do no harm. These would change the answer, so they are never passed over in silence.
import type { TableKind } from "../options.ts";
import { type Cell, showCell } from "./cells.ts";
import { looksLikeDate } from "./dates.ts";
import { splitRemark, toTitleKey } from "./titles.ts";
import { recogniseUnit } from "./units.ts";

/** What an unread column may turn out to hold. */
export interface Hazard {
  readonly kind: "lower bound" | "loss" | "other term" | "date" | "second unit";
  isIn(cell: Cell): boolean;
}

const SUBJECT = "(?:flow|capacity|cap|volume|quantity|qty|amount|load|throughput|shipment|supply|demand|take|p)";
const LOWER_BOUND = new RegExp(
  `^(?:${SUBJECT}?(?:min|minimum|minimal|lower|low|lb|atleast)(?:bound|limit)?${SUBJECT}?(?:bound|limit)?|mustrun)$`,
);
const LOSS =
  /^(?:line|transit|transmission|flow)?(?:loss|losses|leakage|shrinkage|spoilage)(?:rate|factor|pct|percent|percentage|fraction)?$/;
const GAIN = /^(?:efficiency|gain|yield|multiplier)(?:rate|factor|pct|percent)?$/;
const LINK_TERM =
  /^(?:(?:fixed|setup)(?:cost|charge)|(?:reverse|backward|return)(?:capacity|cost)|capacity(?:reverse|back))$/;
const NODE_TERM = /^(?:(?:max|node)?(?:capacity|throughput)|upperbound|(?:unit|fixed|handling|production)?cost)$/;
/** Titles of dates that only keep the books. `round` and `gate` are in our own exports. */
const RECORD_KEEPING =
  /updat|modif|chang|creat|edited|check|report|entered|issu|inspect|measur|survey|export|record|built|asof|stamp|travel|transit|lead|^(?:sent.*|stand|round|gate|market|why)$/;
const PLANNING = /from|until|start|begin|end$|effect|expir|valid/;

const NOTHING = /^(?:[-+]?[0.,]*\s*%?|[–—]|n\/?a|none|null)$/i;
const WHOLE = /^(?:1(?:[.,]0*)?|100(?:[.,]0*)?\s*%?|[-–—]?|n\/?a)$/i;

const showValue = (cell: Cell): string =>
  typeof cell !== "string" && cell.kind === "number" ? cell.value : showCell(cell);
const isSomething = (cell: Cell): boolean => !NOTHING.test(showValue(cell));

function fits(pattern: RegExp, title: string): boolean {
  return pattern.test(toTitleKey(title)) || pattern.test(toTitleKey(splitRemark(title).name));
}

export function isLowerBoundTitle(title: string): boolean {
  return fits(LOWER_BOUND, title);
}

function watchUnits(): Hazard {
  let [first, last] = ["", ""];
  const isIn = (cell: Cell): boolean => {
    if (showCell(cell) === last) return false;
    last = showCell(cell);
    const unit = recogniseUnit(last);
    first ||= unit;
    return unit !== "" && unit !== first;
  };
  return { kind: "second unit", isIn };
}

/** What to look out for in an unread column. */
export function findHazard(kind: TableKind, title: string): Hazard | undefined {
  if (/^(?:units?|uom|unitofmeasure)$/.test(toTitleKey(title))) return watchUnits();
  if (kind === "reports") {
    if (RECORD_KEEPING.test(toTitleKey(title)) && !PLANNING.test(toTitleKey(title))) return undefined;
    // "May" or "Sun" alone may as well be a name.
    const isAboutTime = /month|day|week|when|period|date|time/.test(toTitleKey(title));
    return { kind: "date", isIn: (cell) => (isAboutTime || /\d/.test(showCell(cell))) && looksLikeDate(cell) };
  }
  if (isLowerBoundTitle(title)) return { kind: "lower bound", isIn: isSomething };
  if (fits(LOSS, title)) return { kind: "loss", isIn: isSomething };
  if (fits(GAIN, title)) return { kind: "loss", isIn: (cell) => !WHOLE.test(showValue(cell)) };
  const term = kind === "market" || kind === "links" ? LINK_TERM : NODE_TERM;
  return fits(term, title) ? { kind: "other term", isIn: isSomething } : undefined;
}
