import * as z from "zod";
import { limits } from "../limits.ts";
import { idSchema } from "../market/fields.ts";

export const timeSchema = z.iso.datetime({ precision: 3 });
export const countSchema = z.int().min(0);
export const warningsSchema = z.array(z.string()).optional().describe("What was assumed, or may be a mistake");
const pathSchema = z.array(z.union([z.string(), z.int()])).describe("A place as data, such as its list, row and field");

/** A message as data. */
export const partsSchema = z.array(
  z.strictObject({
    text: z.string().describe("The parts' texts, joined, are the message"),
    path: pathSchema.optional(),
    option: z.string().optional().describe("An option that would put the matter right"),
    values: z.array(z.string()).optional().describe("What to set the option to"),
  }),
);
const faultSchema = z.strictObject({
  place: z.string(),
  message: z.string(),
  path: pathSchema.optional(),
  parts: partsSchema.optional().describe("Where the message names a place or an option"),
});

/** True or false, in a query. */
export const switchSchema = z
  .enum(["true", "false"])
  .transform((text) => text === "true")
  .pipe(z.boolean());

/** A whole number in a query or a path. */
export function wholeNumberSchema(least: number, most: number): z.ZodType<number, string | number> {
  const isInRange = (text: string | number): boolean => /^\d{1,15}$/.test(`${text}`) && +text >= least && +text <= most;
  return z
    .union([z.string(), z.int()])
    .refine(isInRange, `must be a whole number from ${least} to ${most}`)
    .transform(Number)
    .pipe(z.int().min(least).max(most));
}

export const pageQuerySchema = z.strictObject({
  cursor: z.string().max(1000).optional().describe("The `next` of the page before"),
  limit: wholeNumberSchema(1, limits.itemsInPage).optional().describe("The most items wanted. A page may hold fewer."),
});

export const operatorQuerySchema = pageQuerySchema.extend({
  operator: idSchema.optional().describe("Only this operator's. An operator always gets only its own."),
});

export const searchQuerySchema = operatorQuerySchema.extend({
  search: z.string().max(limits.idLength).optional().describe("Only rows with this text in an id, in any case"),
});

export interface Page<Item> {
  items: Item[];
  /** Only null means the end: a page can be short, or empty, and still have a next. */
  next: string | null;
}

export function pageSchema<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; next: z.ZodNullable<z.ZodString> }, z.core.$strict> {
  return z.strictObject({ items: z.array(item), next: z.string().nullable() });
}

export const problemSchema = z.strictObject({
  type: z.string().describe("urn:edgefair: and a name for the kind of problem"),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  parts: partsSchema.optional().describe("Where the detail names an option, and there are no errors"),
  errors: z.array(faultSchema).optional().describe("Each field or row at fault"),
});

/** An error, as in RFC 9457. */
export type Problem = z.output<typeof problemSchema>;
