import * as z from "zod";
import { linkIdSchema } from "../../market/fields.ts";
import { inclusionProofSchema } from "../../signed/row.ts";
import {
  operatorQuerySchema,
  pageQuerySchema,
  pageSchema,
  searchQuerySchema,
  switchSchema,
  wholeNumberSchema,
} from "../common.ts";
import { currentLinkSchema, currentNodeSchema, operatorSchema } from "../current.ts";
import {
  explainedAllocationSchema,
  historyEntrySchema,
  historyPageSchema,
  nodeAllocationSchema,
  operatorTotalsSchema,
  signedResultSchema,
} from "../rounds.ts";
import { M, type NamedSchemas, OVERSEERS, R, type Route, read } from "./route.ts";

const proof = { ...read, response: inclusionProofSchema } as const;

const rowsQuerySchema = searchQuerySchema.extend({
  previous: switchSchema.optional().describe("Add each row's figures in the round before"),
});
const kindSchema = z
  .enum(["links", "nodes"])
  .optional()
  .describe("Which rows to sum: the links, unless only the nodes report");
const boundSchema = z.iso
  .datetime({ offset: true, error: 'must be a time with its seconds and its zone, such as "2030-05-01T06:00:00Z"' })
  .optional();

export const resultRoutes = {
  listOperators: {
    ...read,
    path: `${M}/operators`,
    summary: "The operators, and whether each has reported",
    callers: OVERSEERS,
    query: pageQuerySchema.extend({ reported: switchSchema.optional() }),
    response: pageSchema(operatorSchema),
  },
  listLinks: {
    ...read,
    path: `${M}/links`,
    summary: "Links with their current capacities",
    query: searchQuerySchema,
    response: pageSchema(currentLinkSchema),
    costly: true,
  },
  listNodes: {
    ...read,
    path: `${M}/nodes`,
    summary: "Suppliers and demanders with their current amounts",
    query: searchQuerySchema,
    response: pageSchema(currentNodeSchema),
    costly: true,
  },

  listAllocations: {
    ...read,
    path: `${R}/allocations`,
    summary: "The result's link rows, in the market's order",
    query: rowsQuerySchema.extend({ explain: switchSchema.optional().describe("Add each reason as a sentence") }),
    response: pageSchema(explainedAllocationSchema),
  },
  listNodeAllocations: {
    ...read,
    path: `${R}/nodes`,
    summary: "The result's rows of suppliers and demanders, or of nodes",
    query: rowsQuerySchema,
    response: pageSchema(nodeAllocationSchema),
    costly: true,
  },
  listOperatorTotals: {
    ...read,
    path: `${R}/operators`,
    summary: "What each operator offered and got in the round",
    callers: OVERSEERS,
    query: pageQuerySchema.extend({ kind: kindSchema }),
    response: pageSchema(operatorTotalsSchema),
  },
  listProofs: {
    ...read,
    path: `${R}/proofs`,
    summary: "The inclusion proofs of an operator's links or nodes, whichever report",
    query: searchQuerySchema,
    response: pageSchema(inclusionProofSchema),
  },
  linkProof: {
    ...proof,
    path: `${R}/links/{link}/proof`,
    summary: "A link's exact flow, its reason, and its place in the signed round",
  },
  supplierProof: {
    ...proof,
    path: `${R}/suppliers/{supplier}/proof`,
    summary: "A supplier's place in the signed round, where nodes report",
  },
  demanderProof: {
    ...proof,
    path: `${R}/demanders/{demander}/proof`,
    summary: "A demander's place in the signed round, where nodes report",
  },
  nodeProof: {
    ...proof,
    path: `${R}/nodes/{node}/proof`,
    summary: "The place of a network's node in the signed round, where nodes report",
  },
  getResult: {
    ...read,
    path: `${R}/result`,
    summary: "The signed result, or a redirect to a large one. Operators may have it only where the market is open.",
    query: z.strictObject({
      part: wholeNumberSchema(0, 9999).optional().describe("Get these bytes of it instead, counting parts from 0"),
    }),
    statuses: [200, 302],
    response: signedResultSchema,
    gives: "bytes",
    costly: true,
  },
  history: {
    ...read,
    path: `${M}/history`,
    summary: "What the market, an operator or one link offered and got in each round, newest first",
    query: operatorQuerySchema.extend({
      link: linkIdSchema.optional(),
      kind: kindSchema,
      from: boundSchema.describe("Only rounds whose gate is at or after this time"),
      to: boundSchema.describe("Only rounds whose gate is at or before this time"),
    }),
    response: historyPageSchema,
  },
} as const satisfies Record<string, Route>;

export const resultSchemas: NamedSchemas = {
  output: {
    Operator: operatorSchema,
    CurrentLink: currentLinkSchema,
    CurrentNode: currentNodeSchema,
    Allocation: explainedAllocationSchema,
    NodeAllocation: nodeAllocationSchema,
    RowProof: inclusionProofSchema,
    SignedResult: signedResultSchema,
    HistoryEntry: historyEntrySchema,
    OperatorTotals: operatorTotalsSchema,
  },
};
