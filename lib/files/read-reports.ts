import * as z from "zod";
import { datesSchema, demanderReportSchema, linkReportSchema, supplierReportSchema } from "../api/reports.ts";
import { uncheckedList } from "../legacy/market/rows.ts";
import { limits } from "../limits.ts";
import { type Fault, InputError, parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";

const ROW_SCHEMAS = { link: linkReportSchema, supplier: supplierReportSchema, demander: demanderReportSchema };
const outlineSchema = z.strictObject({ reports: uncheckedList(limits.links), ...datesSchema.shape });

export type AgentKind = keyof typeof ROW_SCHEMAS;
export type ParsedRow = z.output<(typeof ROW_SCHEMAS)[AgentKind]>;

export interface ParsedReports extends z.output<typeof datesSchema> {
  readonly reports: ParsedRow[];
}

/** What a row reports, whichever kind of agent it is for. */
export function contentOf(row: ParsedRow): { kind: AgentKind; id: string; amount: string } {
  if ("link" in row) return { kind: "link", id: row.link, amount: row.capacity };
  if ("supplier" in row) return { kind: "supplier", id: row.supplier, amount: row.supply };
  return { kind: "demander", id: row.demander, amount: row.demand };
}

/** Validates a document of reports, or throws an InputError. It may hold more rows than one request takes. */
export function parseReports(document: unknown): ParsedReports {
  const { reports: rows, ...dates } = parseWith(outlineSchema, document);
  if (rows.length === 0) refuse("reports", "must not be empty");
  const reports: ParsedRow[] = [];
  const faults: Fault[] = [];
  const firstRows = new Map<string, number>();
  for (let index = 0; index < rows.length && faults.length <= limits.faultsShown; index++) {
    try {
      const row = parseWith<ParsedRow>(ROW_SCHEMAS[kindOf(rows[index])], rows[index], ["reports", index]);
      const { kind, id } = contentOf(row);
      const first = firstRows.get(`${kind} ${id}`);
      if (first !== undefined)
        refuse(`reports[${index}].${kind}`, `${quote(id)} is repeated: reports[${first}] has it too`);
      firstRows.set(`${kind} ${id}`, index);
      reports.push(row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.faults);
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return { reports, ...dates };
}

/** A union of the three schemas could only say that a bad row fits none of them. */
function kindOf(row: unknown): AgentKind {
  const fields = Object(row);
  if ("supplier" in fields || "supply" in fields) return "supplier";
  return "demander" in fields || "demand" in fields ? "demander" : "link";
}
