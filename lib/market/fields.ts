// The fields of a market's rows. Reading, writing, storing, comparing, exporting and showing are driven from these
// tables, in their order. Only signed leaves keep lists of their own, because those may never change.

import * as z from "zod";
import { limits } from "../limits.ts";
import { describeExcess, describeValue, oneOrList } from "../support/input-error.ts";
import type { PlainTest } from "../support/list-format.ts";
import { withCommas } from "../support/text.ts";
import { amountSchema, capacitySchema, coordinateSchema, costSchema, weightSchema } from "./amount.ts";
import {
  isCountUpTo,
  isNeverPlain,
  isOneOrList,
  isPlainAmount,
  isPlainCapacity,
  isPlainWeight,
  isString,
  isTextUpTo,
  isTrue,
} from "./plain-values.ts";

/** Stands between the two nodes' ids in the id of a link that was given none. */
export const ID_JOINER = "->";
const LINK_ID_LENGTH = 2 * limits.idLength + ID_JOINER.length;
const LONE_SURROGATE = /\p{Cs}/u;

export function defaultLinkId(from: string, to: string): string {
  return `${from}${ID_JOINER}${to}`;
}

function idSchemaUpTo(length: number): z.ZodType<string, string | number> {
  const error = ({ input }: { input?: unknown }): string =>
    input === undefined ? "is missing" : `must be text, not ${describeValue(input)}`;
  return z.union([z.string(), z.int()], { error }).transform((input, context) => {
    const id = String(input);
    let message: string;
    if (id === "") message = "must not be empty";
    else if (id.length > length) message = describeExcess(length, "characters");
    // A lone surrogate has no UTF-8 form, so two such ids could be stored and hashed as one.
    else if (LONE_SURROGATE.test(id)) message = "is not valid Unicode text";
    else return id;
    context.issues.push({ code: "custom", input, message });
    return z.NEVER;
  });
}

export const idSchema = idSchemaUpTo(limits.idLength);
export const linkIdSchema = idSchemaUpTo(LINK_ID_LENGTH);

export interface FieldDefinition {
  /** How a value is shown. In a column every value is text, and a flag is "true" or empty. */
  readonly type: "text" | "number" | "flag";
  /** Whether documents give it as a JSON number. Amounts are text there, so that they keep every digit. */
  readonly isCount?: boolean;
  /** Whether it may be a series, with a value for each period. */
  readonly isByPeriod?: boolean;
  /** The first result format that has it, if that is after 2. */
  readonly since?: 3;
  /** Its schema in a market, and in a result. */
  readonly inMarket: z.ZodType;
  readonly inResult: z.ZodType;
  /** Its schema in the changes that `whatIf` takes, if it can be changed there. */
  readonly inChanges?: z.ZodType | undefined;
  readonly isPlain: PlainTest;
  /** The title of its column, where that is not its name. */
  readonly title?: string;
  /** Whether it only places a node on a map, so that no table shows it. */
  readonly isCoordinate?: boolean;
}

export type FieldTable = Readonly<Record<string, FieldDefinition>>;

interface Defined<InMarket extends z.ZodType, InResult extends z.ZodType> extends FieldDefinition {
  readonly inMarket: InMarket;
  readonly inResult: InResult;
}

function text<InMarket extends z.ZodType, InResult extends z.ZodType>(
  inMarket: InMarket,
  inResult: InResult,
  length: number = limits.idLength,
): Defined<InMarket, InResult> {
  return { type: "text", inMarket, inResult, isPlain: isTextUpTo(length) };
}

function number<Value extends z.ZodType>(
  schema: Value,
  isPlain: PlainTest,
  description?: string,
): Defined<z.ZodOptional<z.ZodNullable<Value>>, z.ZodOptional<Value>> & { readonly inChanges: z.ZodOptional<Value> } {
  const inMarket = description === undefined ? schema.nullish() : schema.nullish().describe(description);
  return { type: "number", inMarket, inResult: schema.optional(), inChanges: schema.optional(), isPlain };
}

/** The same for an amount that may differ from period to period. */
function byPeriod<Definition extends FieldDefinition>(field: Definition): Definition & { readonly isByPeriod: true } {
  return { ...field, isByPeriod: true, isPlain: isOneOrList(field.isPlain, isString(field.isPlain)) };
}

/** A whole number up to a limit. Where it may be 0, that is the same as none. */
function count(least: 0 | 1, limit: number, description: string) {
  const error = ({ input }: { input?: unknown }): string =>
    `must be a whole number from ${least} to ${withCommas(limit)}, not ${describeValue(input)}`;
  const schema = z.union([z.string(), z.number()], { error }).transform((input, context) => {
    const value = /^\d+(?:\.0+)?$/.test(String(input).trim()) ? Number(input) : -1;
    if (value >= least && value <= limit) return value || undefined;
    context.issues.push({ code: "custom", input, message: error({ input }) });
    return z.NEVER;
  });
  const field = number(schema, isCountUpTo(limit), description);
  return { ...field, inResult: z.int().min(1).max(limit).optional(), isCount: true, since: 3 as const };
}

const id = text(idSchema, idSchema);
const operator = text(idSchema.optional(), z.never());
const amount = byPeriod(number(amountSchema, isPlainAmount));
/** A result has null for an amount that is due, and was not reported. */
const dueAmount = { ...amount, inResult: amountSchema.nullable() };

/** A link's terms: the fields that only the admin sets. */
export const LINK_TERMS = {
  twoWay: {
    type: "flag",
    inMarket: z.boolean().nullish().describe("Whether it may carry either way, one way at a time"),
    inResult: z.literal(true).optional(),
    isPlain: isTrue,
    title: "two way",
  },
  cost: number(costSchema, isPlainAmount, "The cost of carrying one unit. 1 if not given."),
  weight: byPeriod(number(weightSchema, isPlainWeight, "Its share of a bottleneck. 1 if not given.")),
  delay: count(0, limits.periods, "The whole periods from departure to arrival. 0 if not given."),
  opening: {
    ...number(oneOrList(amountSchema, amountSchema), amount.isPlain, "Goods under way, by their period of arrival"),
    since: 3,
  },
  closing: { ...number(amountSchema, isPlainAmount, "What a store should hold after the last period"), since: 3 },
  priority: count(1, limits.priority, "The class of a store's closing"),
} satisfies FieldTable;

const weight = byPeriod(
  number(weightSchema, isPlainWeight, "Under the egalitarian rule, its share of a shortage. 1 if not given."),
);

export const NODE_TERMS = {
  weight,
  lon: { ...number(coordinateSchema(180), isNeverPlain), isCoordinate: true, inChanges: undefined },
  lat: { ...number(coordinateSchema(90), isNeverPlain), isCoordinate: true, inChanges: undefined },
  priority: count(1, limits.priority, "Its class. Lower numbers are served first, and nodes without one last."),
} satisfies FieldTable;

/** By the kind of row. A document lists its rows under the kind's plural. */
export const ROW_FIELDS = {
  link: {
    id: text(linkIdSchema.optional(), linkIdSchema, LINK_ID_LENGTH),
    from: id,
    to: id,
    capacity: {
      ...byPeriod(number(capacitySchema, isPlainCapacity)),
      inResult: capacitySchema.nullable().describe("Null where the link has not reported"),
    },
    operator,
    ...LINK_TERMS,
  },
  supplier: { id, supply: dueAmount, operator, weight },
  demander: { id, demand: dueAmount, operator, weight },
  node: { id, supply: amount, demand: amount, operator, ...NODE_TERMS },
} satisfies Record<string, FieldTable>;

export type RowKind = keyof typeof ROW_FIELDS;
export type NodeKind = Exclude<RowKind, "link">;
export type LinkField = keyof typeof ROW_FIELDS.link;
export type NodeField = keyof typeof ROW_FIELDS.node;
export type LinkTerm = keyof typeof LINK_TERMS;
export type NodeTerm = keyof typeof NODE_TERMS;

export function fieldNames<Table extends object>(table: Table): (keyof Table & string)[] {
  return Object.keys(table) as (keyof Table & string)[];
}

/** The terms that only a market with periods or priorities has. A node's one is among a link's. */
export const FORMAT_3_TERMS = fieldNames(LINK_TERMS).filter((name) => "since" in LINK_TERMS[name]);

/** The terms of a row that is an object. */
export type Terms = Readonly<Partial<Record<LinkTerm | NodeTerm, unknown>>>;

export interface ShownTerm extends Pick<FieldDefinition, "type" | "since"> {
  readonly name: LinkTerm | NodeTerm;
  readonly title: string;
}

/** The terms that tables and forms show for a row of this kind. */
export function listTerms(kind: RowKind): ShownTerm[] {
  const table: FieldTable = kind === "link" ? LINK_TERMS : NODE_TERMS;
  return Object.entries(table).flatMap(([name, { type, title = name, since, isCoordinate }]) =>
    isCoordinate ? [] : { name: name as ShownTerm["name"], type, title, since },
  );
}

/** One part of each field's definition, by the field's name. With a schema, that is the shape of a zod object. */
export function pickPart<Table extends FieldTable, Part extends keyof FieldDefinition>(
  table: Table,
  part: Part,
): { [Name in keyof Table]: Table[Name][Part] } {
  return Object.fromEntries(Object.entries(table).map(([name, field]) => [name, field[part]])) as never;
}

type ByPeriod<Schema extends z.ZodType> = z.ZodUnion<
  readonly [Schema, z.ZodArray<z.ZodNullable<z.ZodNonOptional<Schema>>>]
>;

/** A row's shape in a market or a result with periods. In a series, null is a value that is not given. */
export function periodShape<Table extends FieldTable, Part extends "inMarket" | "inResult">(
  table: Table,
  part: Part,
): {
  [Name in keyof Table]: Table[Name] extends { isByPeriod: true } ? ByPeriod<Table[Name][Part]> : Table[Name][Part];
} {
  const shape = Object.entries(table).map(([name, { [part]: schema, isByPeriod }]) => [
    name,
    isByPeriod ? oneOrList(schema, schema.nonoptional().nullable()) : schema,
  ]);
  return Object.fromEntries(shape);
}

/** The schemas of the fields that `whatIf` can change, by name. */
export function changeShape(table: FieldTable): Record<string, z.ZodType> {
  return Object.fromEntries(
    Object.entries(table).flatMap(([name, { inChanges }]) => (inChanges ? [[name, inChanges]] : [])),
  );
}

/** A row's fields as a result has them: anyone may see a result, so it names no operator. */
export function resultFields<Table extends { readonly operator: unknown }>(table: Table): Omit<Table, "operator"> {
  const { operator: _, ...fields } = table;
  return fields;
}
