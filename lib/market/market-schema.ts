// The market document.
import * as z from "zod";
import { limits } from "../limits.ts";
import { describeValue } from "../support/input-error.ts";
import { amountSchema, capacitySchema, coordinateSchema, costSchema, decimalSchema, weightSchema } from "./amount.ts";
import { scheduleSchema } from "./schedule.ts";

export const RULES = ["edge-fair", "egalitarian"] as const;
export type Rule = (typeof RULES)[number];

export const AGENTS = ["links", "nodes", "both"] as const;
export type Agents = (typeof AGENTS)[number];

/** Stands between the two nodes' ids in the id of a link that was given none. */
export const ID_JOINER = "->";
export const LINK_ID_LENGTH = 2 * limits.idLength + ID_JOINER.length;

const LONE_SURROGATE = /\p{Cs}/u;
const MINIMUM_FLOW = /^(?:min|minimum|low|lower|lb)[ _-]?(?:flow|bound|capacity)?$/i;
const LOSS = /^(?:loss|losses|efficiency|gain)[ _-]?(?:rate|factor)?$/i;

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
    else if (id.length > length) message = `has more than the limit of ${length} characters`;
    // A lone surrogate has no UTF-8 form, so two such ids could be stored and hashed as one.
    else if (LONE_SURROGATE.test(id)) message = "is not valid Unicode text";
    else return id;
    context.issues.push({ code: "custom", input, message });
    return z.NEVER;
  });
}

/** Names a minimum flow or a loss for what it is, where zod would only call the field unknown. */
function explainUnsupported(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys") return undefined;
  const reason = "one report could then leave a round with no answer";
  if (issue.keys.some((key) => MINIMUM_FLOW.test(key))) return `a minimum flow is not offered: ${reason}`;
  return issue.keys.some((key) => LOSS.test(key)) ? `losses are not offered: ${reason}` : undefined;
}

export const idSchema = idSchemaUpTo(limits.idLength);
export const linkIdSchema = idSchemaUpTo(LINK_ID_LENGTH);
export const lotSchema = decimalSchema.refine((lot) => lot !== "0", "a lot must be more than 0");
export const unitSchema = z.string().min(1).max(limits.unitLength);
export const lonSchema = coordinateSchema(180);
export const latSchema = coordinateSchema(90);

const supply = amountSchema.nullish();
const demand = amountSchema.nullish();
const operator = idSchema.optional();
const nodeWeight = weightSchema
  .nullish()
  .describe("Under the egalitarian rule, its share of a shortage. 1 if not given.");
const strictly = { error: explainUnsupported };

export const supplierSchema = z.strictObject({ id: idSchema, supply, operator, weight: nodeWeight }, strictly);
export const demanderSchema = z.strictObject({ id: idSchema, demand, operator, weight: nodeWeight }, strictly);
export const nodeSchema = z.strictObject(
  { id: idSchema, supply, demand, operator, weight: nodeWeight, lon: lonSchema.nullish(), lat: latSchema.nullish() },
  strictly,
);

export const linkSchema = z.strictObject(
  {
    id: linkIdSchema.optional(),
    from: idSchema,
    to: idSchema,
    capacity: capacitySchema.nullish(),
    operator,
    twoWay: z.boolean().nullish().describe("Whether it may carry either way, one way at a time"),
    cost: costSchema.nullish().describe("The cost of carrying one unit. 1 if not given."),
    weight: weightSchema.nullish().describe("Its share of a bottleneck. 1 if not given."),
  },
  strictly,
);

/** Everything in a market but its lists. */
export const settingsSchema = z.strictObject({
  format: z.literal([1, 2]).optional(),
  rule: z.enum(RULES).optional(),
  agents: z.enum(AGENTS).optional().describe("Who reports: the links (the default), the nodes or both"),
  unit: unitSchema.optional(),
  lot: lotSchema.optional(),
  schedule: scheduleSchema.optional(),
  open: z.boolean().optional().describe("Whether every operator may see the whole result"),
});

const links = z.array(linkSchema).max(limits.links);

/** A market whose links run straight from a supplier to a demander. */
export const marketSchema = settingsSchema.extend({
  suppliers: z.array(supplierSchema).max(limits.nodes),
  demanders: z.array(demanderSchema).max(limits.nodes),
  links,
});

/** A market whose goods may pass through any node. */
export const networkSchema = settingsSchema.extend({ nodes: z.array(nodeSchema).max(limits.nodes), links });

/** A market of suppliers and demanders, as a user writes it. */
export type MarketInput = z.input<typeof marketSchema>;
/** A market of nodes through which goods may pass, as a user writes it. */
export type NetworkInput = z.input<typeof networkSchema>;
export type Settings = z.output<typeof settingsSchema>;
