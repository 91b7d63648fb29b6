import * as z from "zod";
import { linkIdSchema } from "../../legacy/market/market.ts";
import { rowProofSchema } from "../../signed/row.ts";
import {
  operatorQuerySchema,
  pageOf,
  pageQuerySchema,
  searchQuerySchema,
  switchSchema,
  wholeNumberSchema,
} from "../common.ts";
import { currentLinkSchema, currentNodeSchema, operatorSchema } from "../current.ts";
import { explainedAllocationSchema, historyEntrySchema, nodeAllocationSchema, signedResultSchema } from "../rounds.ts";
import { M, type NamedSchemas, OVERSEERS, R, type Route, read } from "./route.ts";

const proof = { ...read, response: rowProofSchema } as const;

export const resultRoutes = {
  listOperators: {
    ...read,
    path: `${M}/operators`,
    summary: "The operators, and whether each has reported",
    callers: OVERSEERS,
    query: pageQuerySchema.extend({ reported: switchSchema.optional() }),
    response: pageOf(operatorSchema),
  },
  listLinks: {
    ...read,
    path: `${M}/links`,
    summary: "Links with their current capacities",
    query: searchQuerySchema,
    response: pageOf(currentLinkSchema),
  },
  listNodes: {
    ...read,
    path: `${M}/nodes`,
    summary: "Suppliers and demanders with their current amounts",
    query: searchQuerySchema,
    response: pageOf(currentNodeSchema),
  },

  listAllocations: {
    ...read,
    path: `${R}/allocations`,
    summary: "The result's link rows, in the market's order",
    query: searchQuerySchema.extend({ explain: switchSchema.optional().describe("Add each reason as a sentence") }),
    response: pageOf(explainedAllocationSchema),
  },
  listNodeAllocations: {
    ...read,
    path: `${R}/nodes`,
    summary: "The result's supplier and demander rows",
    query: searchQuerySchema,
    response: pageOf(nodeAllocationSchema),
  },
  listProofs: {
    ...read,
    path: `${R}/proofs`,
    summary: "The proofs of an operator's links, or of its nodes where those are the agents",
    query: searchQuerySchema,
    response: pageOf(rowProofSchema),
  },
  linkProof: {
    ...proof,
    path: `${R}/links/{link}/proof`,
    summary: "A link's exact flow, its reason, and its place in the signed round",
  },
  supplierProof: {
    ...proof,
    path: `${R}/suppliers/{supplier}/proof`,
    summary: "A supplier's place in the signed round, where nodes are the agents",
  },
  demanderProof: {
    ...proof,
    path: `${R}/demanders/{demander}/proof`,
    summary: "A demander's place in the signed round, where nodes are the agents",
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
  },
  history: {
    ...read,
    path: `${M}/history`,
    summary: "What an operator, or one link, offered and got in each round, newest first",
    query: operatorQuerySchema.extend({ link: linkIdSchema.optional() }),
    response: pageOf(historyEntrySchema),
  },
} as const satisfies Record<string, Route>;

export const resultSchemas: NamedSchemas = {
  output: {
    Operator: operatorSchema,
    CurrentLink: currentLinkSchema,
    CurrentNode: currentNodeSchema,
    Allocation: explainedAllocationSchema,
    NodeAllocation: nodeAllocationSchema,
    RowProof: rowProofSchema,
    SignedResult: signedResultSchema,
    HistoryEntry: historyEntrySchema,
  },
};
