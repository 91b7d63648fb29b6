import * as z from "zod";
import { hexSchema } from "../../signed/hash.ts";
import { type NamedSchemas, type Route, read } from "./route.ts";

export const evidenceRoutes = {
  publicKey: {
    ...read,
    path: "/v1/public-key",
    summary: "The key that signs rounds",
    response: z.strictObject({ algorithm: z.literal("Ed25519"), publicKey: hexSchema(32) }),
  },
} as const satisfies Record<string, Route>;

export const evidenceSchemas: NamedSchemas = {};
