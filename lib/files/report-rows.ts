// A document of reports: its schemas, and its validation row by row.

import * as z from "zod";
import { limits } from "../limits.ts";
import { decimalSchema, reportedCapacitySchema } from "../market/amount.ts";
import { idSchema, linkIdSchema } from "../market/fields.ts";
import {
  type DetailedFault,
  describeExcess,
  describeRepeat,
  InputError,
  parseWith,
  refuse,
} from "../support/input-error.ts";
import { mention } from "../support/phrase.ts";

const givenTimeSchema = z.iso.datetime({
  offset: true,
  error: 'must be a time with its seconds and its zone, such as "2030-05-01T06:00:00Z"',
});

/** A document may have these, and so may each row. A row's own come first. */
export const datesSchema = z.strictObject({
  effectiveAt: givenTimeSchema.optional().describe("Counts from the first gate at or after this time"),
  expiresAt: givenTimeSchema.optional().describe("From this time, whatever held before it holds again"),
});

const dates = datesSchema.shape;
const linkReportSchema = z.strictObject({ link: linkIdSchema, capacity: reportedCapacitySchema, ...dates });
const supplierReportSchema = z.strictObject({ supplier: idSchema, supply: decimalSchema, ...dates });
const demanderReportSchema = z.strictObject({ demander: idSchema, demand: decimalSchema, ...dates });
const nodeSupplyReportSchema = z.strictObject({ node: idSchema, supply: decimalSchema, ...dates });
const nodeDemandReportSchema = z.strictObject({ node: idSchema, demand: decimalSchema, ...dates });

export const reportRowSchema = z.union([
  linkReportSchema,
  supplierReportSchema,
  demanderReportSchema,
  nodeSupplyReportSchema,
  nodeDemandReportSchema,
]);

/** The rows are checked one by one, so that the work stops after a few faults. */
const outlineSchema = z.strictObject({
  reports: z.custom<unknown[]>(Array.isArray, {
    error: ({ input }) => (input === undefined ? "is missing" : "must be a list"),
  }),
  ...dates,
});

export type AgentKind = "link" | "supplier" | "demander";
export type ParsedRow = z.output<typeof reportRowSchema>;

export interface ParsedReports extends z.output<typeof datesSchema> {
  readonly reports: ParsedRow[];
}

export interface RowContent {
  /** A network's node reports its supply as a supplier, and its demand as a demander. */
  readonly kind: AgentKind;
  /** The row's field that holds the id. */
  readonly field: AgentKind | "node";
  readonly id: string;
  readonly amount: string;
}

export function describeRow(row: ParsedRow): RowContent {
  if ("link" in row) return { kind: "link", field: "link", id: row.link, amount: row.capacity };
  if ("supplier" in row) return { kind: "supplier", field: "supplier", id: row.supplier, amount: row.supply };
  if ("demander" in row) return { kind: "demander", field: "demander", id: row.demander, amount: row.demand };
  if ("supply" in row) return { kind: "supplier", field: "node", id: row.node, amount: row.supply };
  return { kind: "demander", field: "node", id: row.node, amount: row.demand };
}

/** Validates a document of reports, or throws an InputError. It may hold more rows than one request takes. */
export function parseReports(document: unknown, mostRows: number = limits.links): ParsedReports {
  const { reports: rows, ...documentDates } = parseWith(outlineSchema, document);
  if (rows.length === 0) refuse(["reports"], "must not be empty");
  if (rows.length > mostRows) refuse(["reports"], describeExcess(mostRows, "rows"));
  const reports: ParsedRow[] = [];
  const faults: DetailedFault[] = [];
  const firstRows = new Map<string, number>();
  for (let index = 0; index < rows.length && faults.length <= limits.faultsShown; index++) {
    try {
      const row = parseWith(pickSchema(rows[index]), rows[index], ["reports", index]);
      const { kind, field, id } = describeRow(row);
      const start = row.effectiveAt ?? documentDates.effectiveAt;
      const key = `${kind} ${start && Date.parse(start)} ${id}`;
      const first = firstRows.get(key);
      if (first !== undefined) {
        refuse(["reports", index, field], describeRepeat(id, mention(["reports", first])));
      }
      firstRows.set(key, index);
      reports.push(row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.details);
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return { reports, ...documentDates };
}

/** The union could only say that a bad row fits none of its schemas. */
function pickSchema(row: unknown): z.ZodType<ParsedRow> {
  const fields = Object(row);
  if ("node" in fields) return "demand" in fields ? nodeDemandReportSchema : nodeSupplyReportSchema;
  if ("supplier" in fields || "supply" in fields) return supplierReportSchema;
  return "demander" in fields || "demand" in fields ? demanderReportSchema : linkReportSchema;
}
