// In a file of their own, so that the command can show and check them without loading the audit.
import * as z from "zod";
import { idSchema } from "../../market/fields.ts";
import { AGENTS, RULES } from "../../market/market-schema.ts";

export const AUDIT_DEFAULTS = { seed: "1", seconds: 10, trials: 200 } as const;

export const auditOptionsSchema = z.strictObject({
  rule: z.enum(RULES).optional(),
  agents: z.enum(AGENTS).optional(),
  seed: idSchema.default(AUDIT_DEFAULTS.seed),
  seconds: z.number().positive("must be more than 0").default(AUDIT_DEFAULTS.seconds),
  trials: z.int().positive("must be 1 or more").default(AUDIT_DEFAULTS.trials),
});

/**
 * `rule` and `agents` override the market's own. `seconds` is the time allowed after the market's first clearing, and
 * `trials` is how often the search for one property may clear it again.
 */
export type NetworkAuditOptions = z.input<typeof auditOptionsSchema>;

/** The same, where only one kind of agent reports. */
export type AuditOptions = Omit<NetworkAuditOptions, "agents"> & { agents?: "links" | "nodes" | undefined };
