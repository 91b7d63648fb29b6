import { signedManifestSchema } from "../../signed/manifest.ts";
import { pageQuerySchema, pageSchema } from "../common.ts";
import { roundSchema } from "../rounds.ts";
import { change, M, type NamedSchemas, R, type Route, read } from "./route.ts";

export const roundRoutes = {
  closeGate: {
    ...change,
    path: `${M}/rounds`,
    summary: "Close the gate now",
    headers: { "Idempotency-Key": "A retry with the same key gets the same round, and closes no other gate" },
    statuses: [202],
    response: roundSchema,
  },
  listRounds: {
    ...read,
    path: `${M}/rounds`,
    summary: "Rounds, newest first, with their signed manifests",
    query: pageQuerySchema,
    response: pageSchema(roundSchema),
  },
  getRound: {
    ...read,
    path: R,
    summary: 'A round. Here and below, "latest" is the newest published one.',
    response: roundSchema,
  },
  cancelRound: {
    ...change,
    method: "DELETE",
    path: R,
    summary: "Give up on an unpublished round. Its reports count in the next.",
    response: roundSchema,
  },
} as const satisfies Record<string, Route>;

export const roundSchemas: NamedSchemas = { output: { Round: roundSchema, SignedManifest: signedManifestSchema } };
