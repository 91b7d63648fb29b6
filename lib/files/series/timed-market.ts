// Reads a market together with its time series, whether it is JSON or tables.
import type { Market } from "../../market/market.ts";
import { periodsSchema } from "../../market/periods.ts";
import { parseMarket } from "../../market/read-market.ts";
import { InputError, makeFault, parseWith, type Restater, restating } from "../../support/input-error.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import type { LoadedTables } from "../market/build.ts";
import { asksForPeriods, type ReadOptions } from "../options.ts";
import type { SheetSource } from "../tables/read-sheets.ts";
import { quoteTitles } from "../tables/titles.ts";
import { applySeries } from "./apply.ts";
import { findSeriesSheets, readTiming, type Timing } from "./load.ts";
import { toKey } from "./shapes.ts";
import { ABOUT_SHEET, readStated } from "./stated.ts";

/** The sheets of an exported workbook that hold its results. */
const RESULT_SHEETS = ["allocation", "shipped", "received", "stock", "scheduled", "summary"];

/** The calendar is no part of a table, so its faults are those of an option or of the market as a whole. */
const blameCalendar: Restater = (fault) => {
  const [list, field] = fault.path ?? [];
  if (list !== "periods") return fault;
  const subject = field === undefined ? "periods " : field === "start" || field === "length" ? `the ${field} ` : "";
  return makeFault("", phrase`${subject}${fault.parts ?? fault.message}`);
};

/** A link's end may be right, and the slip in a series that should have named it. */
const blameSeriesToo: Restater = (fault) =>
  fault.message.startsWith("unknown node ")
    ? makeFault(fault.place, `${fault.message}; no list of nodes and no time series has that id`)
    : fault;

export async function parseWithSeries(document: { periods?: unknown }, options: ReadOptions): Promise<Market> {
  const own = document.periods === undefined ? undefined : parseWith(periodsSchema, document.periods, ["periods"]);
  return restating(own === undefined ? blameCalendar : (fault) => fault, async () => {
    const timing = await readTiming(own && { periods: own, place: "the market" }, [], options);
    return applySeries(parseMarket({ ...document, periods: timing.periods }), timing, options);
  });
}

/**
 * A workbook that is a whole market without its series is read as that, unless the options ask for periods or it states
 * its calendar: a sheet that was kept for reference must not change the flows.
 */
export async function loadWithSeries(
  source: SheetSource | undefined,
  load: (options: ReadOptions, timing?: Timing, isExport?: boolean) => Promise<LoadedTables>,
  options: ReadOptions,
): Promise<LoadedTables> {
  const stated = source && (await readStated(source));
  const own = stated?.periods;
  const settings = { ...options.settings, defaults: { ...options.settings?.defaults, ...stated } };
  let { onTable } = options;
  const findSheets = (): ReturnType<typeof findSeriesSheets> => (source ? findSeriesSheets(source) : []);
  if (stated === undefined && !asksForPeriods(options) && options.timeZone === undefined) {
    // The first reading shows the tables.
    onTable = undefined;
    const notes: Phrase[] = [];
    const plain = await orRefusal(() => load({ ...options, warn: (note) => notes.push(note) }));
    const sheets = await orRefusal(findSheets);
    const hasSeries = sheets instanceof InputError || sheets.length > 0;
    if (
      plain instanceof InputError ? !hasSeries : sheets instanceof InputError || !lacksAmounts(plain.market, sheets)
    ) {
      for (const note of notes) options.warn?.(note);
      if (plain instanceof InputError) throw plain;
      if (Array.isArray(sheets) && hasSeries) {
        const names = quoteTitles(sheets.map(({ sheet = "" }) => sheet));
        options.warn?.(
          phrase`the periods in ${names} are not read, since the other sheets are a whole market; to clear over them, name their zone, as in ${remedy("timeZone", "UTC")}`,
        );
      }
      return plain;
    }
  }
  const sheets = findSheets();
  if (own === undefined && sheets.length === 0 && !asksForPeriods(options))
    return load({ ...options, settings }, undefined, stated !== undefined);
  for (const name of source?.names ?? []) {
    if (RESULT_SHEETS.includes(toKey(name)) || sheets.some(({ sheet }) => sheet === name)) source?.passedOver.add(name);
  }
  return restating(blameCalendar, async () => {
    const timing = await readTiming(own && { periods: own, place: `sheet ${ABOUT_SHEET}` }, sheets, options);
    const { market, restate } = await restating(blameSeriesToo, () =>
      load({ ...options, onTable, settings }, timing, stated !== undefined),
    );
    return { market: await restating(restate, () => applySeries(market, timing, options)), restate };
  });
}

/** Whether a sheet has supplies or demands, of which the market has none. Nothing would move without that sheet. */
function lacksAmounts({ nodes }: Market, sheets: ReturnType<typeof findSeriesSheets>): boolean {
  return sheets.some(({ subject: { field } }) => (field === "supply" || field === "demand") && nodes[field].isBlank);
}

async function orRefusal<T>(work: () => T | Promise<T>): Promise<T | InputError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
