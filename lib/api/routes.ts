// The one table of routes. The router, the OpenAPI document, the stack, the client and the console all read it.
import * as z from "zod";
import { idSchema, linkIdSchema, marketSchema } from "../legacy/market/market.ts";
import { limits } from "../limits.ts";
import { hexSchema } from "../signed/hash.ts";
import { rowProofSchema } from "../signed/row.ts";
import { countSchema, pageOf, pageQuerySchema, switchSchema, wholeNumberSchema } from "./common.ts";
import { callerSchema, keySchema, newKeySchema, ROLES, type Role, rotationSchema } from "./keys.ts";
import {
  currentLinkSchema,
  currentNodeSchema,
  marketQuerySchema,
  marketSummarySchema,
  newUploadSchema,
  operatorSchema,
  uploadSchema,
} from "./markets.ts";
import { receiptSchema, reportBodySchema, reportQuerySchema, reportSchema } from "./reports.ts";
import {
  explainedAllocationSchema,
  historyEntrySchema,
  nodeAllocationSchema,
  roundSchema,
  signedResultSchema,
} from "./rounds.ts";

export interface Route {
  readonly method: "GET" | "PUT" | "POST" | "DELETE";
  readonly path: string;
  readonly summary: string;
  /** An auditor or an operator may call only within its own market. */
  readonly callers: readonly Role[] | "anyone";
  readonly query?: z.ZodObject;
  /** The body as JSON. */
  readonly body?: z.ZodType;
  /** What else the body may be: a CSV, TSV or xlsx table, or any bytes. */
  readonly takes?: "table" | "bytes";
  /** The statuses of success. */
  readonly statuses: readonly number[];
  readonly response: z.ZodType;
}

export const MOST_PARTS = Math.ceil(limits.fileBytes / limits.partBytes);

const M = "/v1/markets/{market}";
const ADMIN = ["admin"] as const;
const OVERSEERS = ["admin", "auditor"] as const;

const read = { method: "GET", callers: ROLES, statuses: [200] } as const;
const change = { method: "POST", callers: ADMIN, statuses: [200] } as const;

const byOperator = pageQuerySchema.extend({
  operator: idSchema.optional().describe("Only this operator's. An operator always gets only its own."),
});
const searched = byOperator.extend({
  search: z.string().max(limits.idLength).optional().describe("Only rows with this text in an id, in any case"),
});
const proof = { ...read, response: rowProofSchema } as const;

export const routes = {
  health: {
    ...read,
    path: "/v1/health",
    summary: "Whether the service is ready",
    callers: "anyone",
    response: z.strictObject({ status: z.literal("ok") }),
  },
  me: { ...read, path: "/v1/me", summary: "Whose key this is", response: callerSchema },
  openApi: { ...read, path: "/v1/openapi.json", summary: "The OpenAPI document", response: z.looseObject({}) },
  publicKey: {
    ...read,
    path: "/v1/public-key",
    summary: "The key that signs rounds",
    response: z.strictObject({ algorithm: z.literal("Ed25519"), publicKey: hexSchema(32) }),
  },

  listMarkets: {
    ...read,
    path: "/v1/markets",
    summary: "The markets that the caller may see",
    query: pageQuerySchema,
    response: pageOf(marketSummarySchema),
  },
  putMarket: {
    ...change,
    method: "PUT",
    path: M,
    summary: "Create a market, or a new version that holds from the next gate",
    query: marketQuerySchema,
    body: marketSchema,
    takes: "table",
    statuses: [201, 200],
    response: marketSummarySchema,
  },
  getMarket: { ...read, path: M, summary: "A market's settings and next gate", response: marketSummarySchema },
  pauseMarket: { ...change, path: `${M}/pause`, summary: "Close no more gates", response: marketSummarySchema },
  resumeMarket: { ...change, path: `${M}/resume`, summary: "Close gates again", response: marketSummarySchema },

  startUpload: {
    ...change,
    path: `${M}/uploads`,
    summary: "Begin to send a market that is too large for one request",
    statuses: [201],
    response: newUploadSchema,
  },
  putUploadPart: {
    ...change,
    method: "PUT",
    path: `${M}/uploads/{upload}/parts/{part}`,
    summary: "Send one part of the file, counting from 0",
    takes: "bytes",
    response: z.strictObject({ bytes: countSchema }),
  },
  finishUpload: {
    ...change,
    path: `${M}/uploads/{upload}`,
    summary: "Have the parts read as one market file",
    query: marketQuerySchema,
    body: z.strictObject({ parts: z.int().min(1).max(MOST_PARTS) }),
    statuses: [202],
    response: uploadSchema,
  },
  getUpload: {
    ...read,
    path: `${M}/uploads/{upload}`,
    summary: "What became of an upload",
    callers: ADMIN,
    response: uploadSchema,
  },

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
    query: searched,
    response: pageOf(currentLinkSchema),
  },
  listNodes: {
    ...read,
    path: `${M}/nodes`,
    summary: "Suppliers and demanders with their current amounts",
    query: searched,
    response: pageOf(currentNodeSchema),
  },

  issueKey: {
    ...change,
    path: `${M}/operators/{operator}/keys`,
    summary: "Issue a key for an operator",
    statuses: [201],
    response: newKeySchema,
  },
  issueAuditorKey: {
    ...change,
    path: `${M}/auditor-keys`,
    summary: "Issue a key that reads the whole market and changes nothing",
    statuses: [201],
    response: newKeySchema,
  },
  listKeys: {
    ...read,
    path: `${M}/keys`,
    summary: "A market's keys, without their secrets",
    callers: ADMIN,
    query: byOperator,
    response: pageOf(keySchema),
  },
  rotateKey: {
    ...change,
    path: `${M}/keys/{key}/rotate`,
    summary: "Replace a key",
    body: rotationSchema.optional(),
    statuses: [201],
    response: newKeySchema,
  },
  revokeKey: { ...change, method: "DELETE", path: `${M}/keys/{key}`, summary: "Revoke a key", response: keySchema },

  report: {
    method: "POST",
    path: `${M}/reports`,
    summary: "Report capacities. All of them are taken, or none.",
    callers: ["operator"],
    query: reportQuerySchema,
    body: reportBodySchema,
    takes: "table",
    statuses: [202],
    response: receiptSchema,
  },
  listReports: {
    ...read,
    path: `${M}/reports`,
    summary: "Reports, newest first",
    query: byOperator,
    response: pageOf(reportSchema),
  },
  getReport: { ...read, path: `${M}/reports/{report}`, summary: "What became of a report", response: reportSchema },
  discardReport: {
    ...change,
    method: "DELETE",
    path: `${M}/reports/{report}`,
    summary: "Give up on a report that the queue has lost, so that rounds can go on",
    response: reportSchema,
  },

  closeGate: { ...change, path: `${M}/rounds`, summary: "Close the gate now", statuses: [202], response: roundSchema },
  listRounds: {
    ...read,
    path: `${M}/rounds`,
    summary: "Rounds, newest first, with their signed manifests",
    query: pageQuerySchema,
    response: pageOf(roundSchema),
  },
  getRound: {
    ...read,
    path: `${M}/rounds/{round}`,
    summary: 'A round. Here and below, "latest" is the newest published one.',
    response: roundSchema,
  },
  cancelRound: {
    ...change,
    method: "DELETE",
    path: `${M}/rounds/{round}`,
    summary: "Give up on an unpublished round. Its reports count in the next.",
    response: roundSchema,
  },
  listAllocations: {
    ...read,
    path: `${M}/rounds/{round}/allocations`,
    summary: "The result's link rows, in the market's order",
    query: searched.extend({ explain: switchSchema.optional().describe("Add each reason as a sentence") }),
    response: pageOf(explainedAllocationSchema),
  },
  listNodeAllocations: {
    ...read,
    path: `${M}/rounds/{round}/nodes`,
    summary: "The result's supplier and demander rows",
    query: searched,
    response: pageOf(nodeAllocationSchema),
  },
  listProofs: {
    ...read,
    path: `${M}/rounds/{round}/proofs`,
    summary: "The proofs of an operator's links, or of its nodes where those are the agents",
    query: searched,
    response: pageOf(rowProofSchema),
  },
  linkProof: {
    ...proof,
    path: `${M}/rounds/{round}/links/{link}/proof`,
    summary: "A link's exact flow, its reason, and its place in the signed round",
  },
  supplierProof: {
    ...proof,
    path: `${M}/rounds/{round}/suppliers/{supplier}/proof`,
    summary: "A supplier's place in the signed round, where nodes are the agents",
  },
  demanderProof: {
    ...proof,
    path: `${M}/rounds/{round}/demanders/{demander}/proof`,
    summary: "A demander's place in the signed round, where nodes are the agents",
  },
  getResult: {
    ...read,
    path: `${M}/rounds/{round}/result`,
    summary: "The signed result, or a redirect to a large one. Operators may have it only where the market is open.",
    query: z.strictObject({
      part: wholeNumberSchema(0, 9999).optional().describe("Get these bytes of it instead, counting parts from 0"),
    }),
    statuses: [200, 302],
    response: signedResultSchema,
  },
  history: {
    ...read,
    path: `${M}/history`,
    summary: "What an operator, or one link, offered and got in each round, newest first",
    query: byOperator.extend({ link: linkIdSchema.optional() }),
    response: pageOf(historyEntrySchema),
  },
} as const satisfies Record<string, Route>;

export type RouteName = keyof typeof routes;

type NamesIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;

export type ParametersOf<Name extends RouteName> = Record<NamesIn<(typeof routes)[Name]["path"]>, string>;
export type QueryOf<Name extends RouteName> = (typeof routes)[Name] extends { query: infer Query }
  ? z.output<Query>
  : Record<string, never>;
export type ResponseOf<Name extends RouteName> = z.output<(typeof routes)[Name]["response"]>;

/** API Gateway decodes a path twice, so no percent escape can carry "/", "?" or "%". These stand as "~2F" and so on. */
function segmentOf(id: string): string {
  const escaped = (mark: string): string => `~${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(id.replace(/^\.\.?$/.test(id) ? /\./g : /[/?%~]/g, escaped));
}

/** The id that a segment of a decoded path stands for. */
export function idOfSegment(segment: string): string {
  return segment.replace(/~(2E|2F|3F|25|7E)/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** A route's path with its parameters filled in. */
export function pathOf<Name extends RouteName>(name: Name, parameters: ParametersOf<Name>): string {
  const values: Record<string, string> = parameters;
  return routes[name].path.replace(/\{(\w+)\}/g, (_, parameter: string) => segmentOf(values[parameter]));
}
