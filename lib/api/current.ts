import * as z from "zod";
import { type FieldTable, LINK_TERMS, NODE_TERMS } from "../market/fields.ts";
import { countSchema, timeSchema } from "./common.ts";

export const operatorSchema = z.strictObject({
  id: z.string(),
  holds: countSchema.describe("How many links and nodes it reports for"),
  lastReportAt: timeSchema.nullable().describe("Null if it has never reported"),
  reported: z.boolean().describe("Whether it has reported since the last gate"),
});

const source = {
  operator: z.string().nullable(),
  report: z.string().nullable().describe("The report that holds now, or null where the market's own amount does"),
  reportedAt: timeSchema.nullable(),
  expiresAt: timeSchema.nullable(),
  planned: z
    .array(
      z.strictObject({
        amount: z.string(),
        report: z.string(),
        effectiveAt: timeSchema,
        expiresAt: timeSchema.nullable(),
      }),
    )
    .describe("Reports that have yet to take effect, soonest first"),
};

type TermSchemas<Table extends FieldTable> = {
  [Name in keyof Table]: z.ZodOptional<z.ZodType<NonNullable<z.output<Table[Name]["inResult"]>>>>;
};

function describeTerms<Table extends FieldTable>(table: Table): TermSchemas<Table> {
  const describe = ({ type, inResult }: FieldTable[string]) => (type === "flag" ? inResult : z.string().optional());
  return Object.fromEntries(Object.entries(table).map(([name, field]) => [name, describe(field)])) as never;
}

const { lon: _lon, lat: _lat, ...nodeTerms } = NODE_TERMS;

export const currentLinkSchema = z.strictObject({
  id: z.string(),
  from: z.string(),
  to: z.string(),
  ...describeTerms(LINK_TERMS),
  capacity: z.string().nullable().describe("What would count if the gate closed now. Null if there is none."),
  ...source,
});

export const currentNodeSchema = z.strictObject({
  kind: z.enum(["supplier", "demander"]),
  id: z.string(),
  node: z
    .literal(true)
    .optional()
    .describe("It is one of a network's `nodes`, which has a row for each of its amounts"),
  ...describeTerms(nodeTerms),
  amount: z.string().nullable().describe("The supply or demand that would count if the gate closed now"),
  ...source,
});

export type Operator = z.output<typeof operatorSchema>;
export type CurrentLink = z.output<typeof currentLinkSchema>;
export type CurrentNode = z.output<typeof currentNodeSchema>;
