// What a user can say to settle a file that could be read in two ways. The command's flags, the API's query and the
// console's form all come from these schemas.

import * as z from "zod";
import { limits } from "../limits.ts";
import { fieldNames, ROW_FIELDS } from "../market/fields.ts";
import type { Settings } from "../market/market-schema.ts";
import { type Phrase, remedy } from "../support/phrase.ts";

export const DECIMAL_MARKS = ["point", "comma"] as const;
export const POSITIVE_MEANINGS = ["supply", "demand"] as const;
export const MATRIX_CONTENTS = ["cost", "capacity"] as const;
export const DATE_ORDERS = ["day-first", "month-first"] as const;
export const PRO_RATA_ROWS = ["links", "nodes"] as const;
export const SERIES_FIELDS = ["capacity", "supply", "demand", "weight"] as const;

export type SeriesField = (typeof SERIES_FIELDS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What `column` may name. A column that is named as "ignore" is not read. */
export const MARKET_FIELDS = [
  ...new Set([
    ...fieldNames(ROW_FIELDS.link),
    ...(["node", "supplier", "demander"] as const),
    ...fieldNames(ROW_FIELDS.node),
    ...(["balance", "type", "amount", "supplierOperator", "demanderOperator", "ignore"] as const),
  ]),
];
export const REPORT_FIELDS = [
  ...["link", "from", "to", "capacity", "node", "supplier", "demander", "supply", "demand"],
  ...["effectiveAt", "expiresAt", "ignore"],
] as const;

export type Field = (typeof MARKET_FIELDS)[number] | (typeof REPORT_FIELDS)[number];

const readingSchema = z.strictObject({
  decimal: z.enum(DECIMAL_MARKS).optional().describe("The decimal mark of a table's amounts"),
  encoding: z.string().max(40).optional().describe("The encoding of a file that is not Unicode, such as windows-1250"),
  sheet: z.string().max(limits.idLength).optional().describe("The sheet to read in a workbook"),
  column: z
    .array(z.string().max(limits.idLength))
    .max(limits.columnChoices)
    .optional()
    .describe("FIELD=TITLE reads that column as that field, and ignore=TITLE leaves it out"),
});

export const marketReadingSchema = readingSchema.extend({
  positive: z.enum(POSITIVE_MEANINGS).optional().describe("What a positive number means in nodes' one signed column"),
  matrix: z.enum(MATRIX_CONTENTS).optional().describe("What the cells of a matrix hold"),
  transit: z.boolean().optional().describe("Whether a supplier and a demander of one id are one node of a network"),
  proRata: z
    .array(z.enum(PRO_RATA_ROWS))
    .optional()
    .describe("Gives each link or node that has no weight its amount in this file as its weight"),
});

export const reportReadingSchema = readingSchema.extend({
  dateOrder: z.enum(DATE_ORDERS).optional().describe("How to read a date such as 03/05/2027"),
  timeZone: z.string().max(64).optional().describe("The zone of rows' dates that name none, such as Europe/Berlin"),
});

export type ReadingChoices = z.output<typeof marketReadingSchema> & z.output<typeof reportReadingSchema>;

/** What a place in the file of nodes starts with. */
export const NODES_FILE = "the nodes file";

/** A table of one field by period. A weight's `field` may also be "link weight" or "node weight". */
export interface SeriesFile {
  readonly field: string;
  readonly bytes: Uint8Array;
}

/** What a place in each of these files starts with. */
export function nameSeriesFiles(files: readonly Pick<SeriesFile, "field">[]): string[] {
  return files.map(({ field }, at) => {
    const earlier = files.slice(0, at).filter((file) => file.field === field).length;
    return `the ${field} series${earlier === 0 ? "" : ` no. ${earlier + 1}`}`;
  });
}

/** Whether the options ask for a market with periods. */
export function asksForPeriods({ series = [], start, length }: ReadOptions): boolean {
  return series.length > 0 || start !== undefined || length !== undefined;
}

export type TableKind = "market" | "links" | "nodes" | "suppliers" | "demanders" | "matrix" | "reports";

/** The top of a table, as a person sees it. */
export interface TablePreview {
  /** A "market" holds links and nodes in one table. The titles of an "unknown" one were not recognised. */
  readonly kind: TableKind | "unknown";
  /** The main file, or the one of nodes beside it. */
  readonly file: "links" | "nodes";
  readonly sheet: string | undefined;
  /** The names of all the workbook's sheets. */
  readonly sheets: readonly string[];
  readonly titles: readonly string[];
  /** What each column is read as. */
  readonly fields: readonly (Field | undefined)[];
  readonly rows: readonly (readonly string[])[];
}

export interface ReadOptions extends Readonly<ReadingChoices> {
  /** A table of nodes, beside a table of links. */
  readonly nodes?: Uint8Array;
  readonly series?: readonly SeriesFile[];
  /** The calendar, where the series' own times do not give it. */
  readonly start?: string;
  readonly length?: string;
  /** A table has no place for settings, so it gets the `defaults`. The `overrides` hold for JSON too. */
  readonly settings?: { readonly defaults?: Settings; readonly overrides?: Settings };
  /** Whether links that have costs and no capacities are unlimited. If not, their capacities await reports. */
  readonly assumeUnlimited?: boolean;
  /** Bounds the rows of a report, and with them what its workbook may unpack to. */
  readonly mostRows?: number;
  /** The ids that a report may name. They tell the code page of a file that is not Unicode. */
  readonly knownIds?: () => Promise<Iterable<string>>;
  /** Told what the reader assumed or left out. */
  readonly warn?: (note: Phrase) => void;
  /** Shown each table, even one that is then refused. */
  readonly onTable?: (preview: TablePreview) => void;
  /** What a field is called in the name of a cell, if not by its own name. */
  readonly nameField?: (field: Field) => string;
}

/** The option that reads each of some columns as a field. */
export function readColumnAs(...choices: (readonly [field: Field, title: string])[]): Phrase {
  return remedy("column", ...choices.map(([field, title]) => `${field}=${title.slice(0, limits.idLength)}`));
}
