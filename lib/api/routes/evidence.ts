import { handoverSchema, houseKeySchema } from "../../signed/house-key.ts";
import { countersignatureSchema } from "../../signed/manifest.ts";
import { signedReceiptSchema } from "../../signed/receipt.ts";
import { pageQuerySchema, pageSchema } from "../common.ts";
import { change, type NamedSchemas, R, type Route, read } from "./route.ts";

export const evidenceRoutes = {
  publicKey: {
    ...read,
    path: "/v1/public-key",
    summary: "The key that signs rounds, with the handovers that lead to it",
    response: houseKeySchema,
  },
  addWitness: {
    ...change,
    path: `${R}/witnesses`,
    summary: "Countersign a published round. A witness's first countersignature stands.",
    callers: ["auditor"],
    body: countersignatureSchema,
    statuses: [201],
    response: countersignatureSchema,
  },
  listWitnesses: {
    ...read,
    path: `${R}/witnesses`,
    summary: "A round's countersignatures, oldest first. One page holds them all, unless `limit` is lower.",
    query: pageQuerySchema,
    response: pageSchema(countersignatureSchema),
  },
} as const satisfies Record<string, Route>;

export const evidenceSchemas: NamedSchemas = {
  output: { Countersignature: countersignatureSchema, Handover: handoverSchema, SignedReceipt: signedReceiptSchema },
};
