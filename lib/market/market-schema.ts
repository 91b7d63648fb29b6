// The market document.
import * as z from "zod";
import { limits } from "../limits.ts";
import { decimalSchema } from "./amount.ts";
import { periodShape, pickPart, ROW_FIELDS } from "./fields.ts";
import type { Periods, periodsSchema } from "./periods.ts";

export const RULES = ["edge-fair", "egalitarian"] as const;
export type Rule = (typeof RULES)[number];

export const AGENTS = ["links", "nodes", "both"] as const;
export type Agents = (typeof AGENTS)[number];

const MINIMUM_FLOW = /^(?:min|minimum|low|lower|lb)[ _-]?(?:flow|bound|capacity)?$/i;
const LOSS = /^(?:loss|losses|efficiency|gain)[ _-]?(?:rate|factor)?$/i;

/** Names a minimum flow or a loss for what it is, where zod would only call the field unknown. */
function explainUnsupported(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys") return undefined;
  const reason = "one report could then leave a round with no answer";
  if (issue.keys.some((key) => MINIMUM_FLOW.test(key))) return `a minimum flow is not offered: ${reason}`;
  return issue.keys.some((key) => LOSS.test(key)) ? `losses are not offered: ${reason}` : undefined;
}

export const lotSchema = decimalSchema.refine((lot) => lot !== "0", "a lot must be more than 0");
export const unitSchema = z.string().min(1).max(limits.unitLength);

const strictly = { error: explainUnsupported };
export const supplierSchema = z.strictObject(pickPart(ROW_FIELDS.supplier, "inMarket"), strictly);
export const demanderSchema = z.strictObject(pickPart(ROW_FIELDS.demander, "inMarket"), strictly);
export const nodeSchema = z.strictObject(pickPart(ROW_FIELDS.node, "inMarket"), strictly);
export const linkSchema = z.strictObject(pickPart(ROW_FIELDS.link, "inMarket"), strictly);
export const periodNodeSchema = z.strictObject(periodShape(ROW_FIELDS.node, "inMarket"), strictly);
export const periodLinkSchema = z.strictObject(periodShape(ROW_FIELDS.link, "inMarket"), strictly);

/** When a market clears: at an interval such as "15m", or by cron in a time zone. The service interprets it. */
export const scheduleSchema = z
  .strictObject({
    every: z.string().max(40).optional(),
    cron: z.string().max(200).optional(),
    timeZone: z.string().max(80).optional(),
  })
  .refine(
    ({ every, cron }) => (every === undefined) !== (cron === undefined),
    'give either "every", as in "15m", or "cron" with a "timeZone"',
  );

export type Schedule = z.output<typeof scheduleSchema>;

/** Everything in a market but its lists. */
export const settingsSchema = z.strictObject({
  format: z.literal([1, 2, 3]).optional(),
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
/** A market of nodes over several periods, as a user writes it. */
export type PeriodInput = z.input<typeof settingsSchema> & {
  periods: z.input<typeof periodsSchema>;
  nodes: z.input<typeof periodNodeSchema>[];
  links: z.input<typeof periodLinkSchema>[];
};
export type Settings = z.output<typeof settingsSchema> & { periods?: Periods | undefined };
