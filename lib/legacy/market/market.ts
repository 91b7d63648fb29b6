import * as z from "zod";
import { limits } from "../../limits.ts";
import { amountSchema, capacitySchema, decimalSchema } from "../../market/amount.ts";
import { scheduleSchema } from "../../market/schedule.ts";
import { describeValue } from "../../support/input-error.ts";

export const RULES = ["edge-fair", "egalitarian"] as const;
export type Rule = (typeof RULES)[number];

const JOINER = "->";
const HALF_A_CHARACTER = /\p{Cs}/u;

/** The id of a link that was given none. */
export function defaultLinkId(from: string, to: string): string {
  return `${from}${JOINER}${to}`;
}

function idSchemaUpTo(length: number): z.ZodType<string, string | number> {
  const error = ({ input }: { input?: unknown }): string =>
    input === undefined ? "is missing" : `must be text, not ${describeValue(input)}`;
  return z.union([z.string(), z.int()], { error }).transform((input, context) => {
    const id = String(input);
    let message: string;
    if (id === "") message = "must not be empty";
    else if (id.length > length) message = `has more than the limit of ${length} characters`;
    // A lone surrogate has no UTF-8 form, so two such ids could be stored and hashed as one.
    else if (HALF_A_CHARACTER.test(id)) message = "is not valid Unicode text";
    else return id;
    context.issues.push({ code: "custom", input, message });
    return z.NEVER;
  });
}

export const idSchema = idSchemaUpTo(limits.idLength);
export const linkIdSchema = idSchemaUpTo(2 * limits.idLength + JOINER.length);
export const lotSchema = decimalSchema.refine((lot) => lot !== "0", "a lot must be more than 0");
export const unitSchema = z.string().min(1).max(limits.unitLength);

export const supplierSchema = z.strictObject({
  id: idSchema,
  supply: amountSchema.nullish(),
  operator: idSchema.optional(),
});

export const demanderSchema = z.strictObject({
  id: idSchema,
  demand: amountSchema.nullish(),
  operator: idSchema.optional(),
});

export const linkSchema = z.strictObject({
  id: linkIdSchema.optional(),
  from: idSchema,
  to: idSchema,
  capacity: capacitySchema.nullish(),
  operator: idSchema.optional(),
});

/** Everything in a market but its three lists. */
const settingsSchema = z.strictObject({
  format: z.literal(1).optional(),
  rule: z.enum(RULES).optional(),
  agents: z.enum(["links", "nodes"]).optional().describe("Who reports: the links (the default) or the nodes"),
  unit: unitSchema.optional(),
  lot: lotSchema.optional(),
  schedule: scheduleSchema.optional(),
  open: z.boolean().optional().describe("Whether every operator may see the whole result"),
});

export const marketSchema = settingsSchema.extend({
  suppliers: z.array(supplierSchema).max(limits.nodes),
  demanders: z.array(demanderSchema).max(limits.nodes),
  links: z.array(linkSchema).max(limits.links),
});

/** A market as a user writes it. */
export type MarketInput = z.input<typeof marketSchema>;
export type Settings = z.output<typeof settingsSchema>;
export type Supplier = z.output<typeof supplierSchema>;
export type Demander = z.output<typeof demanderSchema>;
export type Link = z.output<typeof linkSchema> & { id: string };

/** A valid market: every link has an id, and every amount its one spelling. A missing or null amount is unreported. */
export interface Market extends Settings {
  suppliers: Supplier[];
  demanders: Demander[];
  links: Link[];
}
