// Long lists are validated a row at a time, so that a million bad rows cost no more than the first few.
import * as z from "zod";
import { limits } from "../../limits.ts";
import { type Fault, InputError, parseWith } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";

const ROWS_WORTH_COMPILING = 500;

/** A list of at most `limit` rows, which `parseRows` has yet to look into. */
export function uncheckedList(limit: number): z.ZodType<unknown[]> {
  return z
    .custom<unknown[]>(Array.isArray, { error: ({ input }) => (input === undefined ? "is missing" : "must be a list") })
    .refine((rows) => rows.length <= limit, `has more than the limit of ${withCommas(limit)} entries`);
}

export function parseRows<Row>(schema: z.ZodType<Row>, rows: readonly unknown[], list: string): Row[] {
  const fitted = rows.length > ROWS_WORTH_COMPILING && !z.config().jitless ? z.compile(schema) : schema;
  const parsed: Row[] = [];
  const faults: Fault[] = [];
  for (let index = 0; index < rows.length && faults.length <= limits.faultsShown; index++) {
    const row = fitted.safeParse(rows[index]);
    try {
      parsed.push(row.success ? row.data : parseWith(schema, rows[index], [list, index]));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.faults);
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return parsed;
}
