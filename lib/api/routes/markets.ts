import * as z from "zod";
import { limits } from "../../limits.ts";
import { marketSchema, networkSchema } from "../../market/market-schema.ts";
import { countSchema, pageQuerySchema, pageSchema, switchSchema, wholeNumberSchema } from "../common.ts";
import {
  marketBodySchema,
  marketChangeSchema,
  marketPatchSchema,
  marketQuerySchema,
  marketSummarySchema,
  newUploadSchema,
  uploadSchema,
  versionQuerySchema,
} from "../markets.ts";
import { ADMIN, change, M, type NamedSchemas, OVERSEERS, type Route, read } from "./route.ts";

export const MOST_PARTS = Math.ceil(limits.fileBytes / limits.partBytes);

const IF_MATCH = {
  "If-Match": 'The version that this change was made for, as in the ETag "3". If it has another, 412.',
};

export const marketRoutes = {
  listMarkets: {
    ...read,
    path: "/v1/markets",
    summary: "The markets that the caller may see",
    query: pageQuerySchema.extend({ archived: switchSchema.optional().describe("The archived markets instead") }),
    response: pageSchema(marketSummarySchema),
  },
  putMarket: {
    ...change,
    method: "PUT",
    path: M,
    summary: "Create a market, or a new version that holds from the next gate",
    query: marketQuerySchema,
    headers: IF_MATCH,
    body: marketBodySchema,
    takes: "table",
    takesForm: true,
    statuses: [201, 200],
    response: marketChangeSchema,
    costly: true,
  },
  patchMarket: {
    ...change,
    method: "PATCH",
    path: M,
    summary: "Make a new version with only these settings or rows changed",
    query: versionQuerySchema,
    headers: IF_MATCH,
    body: marketPatchSchema,
    response: marketChangeSchema,
    costly: true,
  },
  getMarketFile: {
    ...read,
    path: `${M}/file`,
    summary: "The market as a file that can be put again, or a redirect to a large one",
    callers: OVERSEERS,
    query: z.strictObject({
      part: wholeNumberSchema(0, 9999)
        .optional()
        .describe("Get these bytes of it instead, counting from 0. The header Edgefair-Parts has their number."),
    }),
    statuses: [200, 302],
    response: marketBodySchema,
    gives: "bytes",
    costly: true,
  },
  getMarket: { ...read, path: M, summary: "A market's settings and next gate", response: marketSummarySchema },
  pauseMarket: { ...change, path: `${M}/pause`, summary: "Close no more gates", response: marketSummarySchema },
  resumeMarket: { ...change, path: `${M}/resume`, summary: "Close gates again", response: marketSummarySchema },
  archiveMarket: {
    ...change,
    path: `${M}/archive`,
    summary: "Take no more reports, close no more gates, and leave the list of markets",
    response: marketSummarySchema,
  },
  unarchiveMarket: {
    ...change,
    path: `${M}/unarchive`,
    summary: "Bring an archived market back",
    response: marketSummarySchema,
  },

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
    headers: IF_MATCH,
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
} as const satisfies Record<string, Route>;

export const marketSchemas: NamedSchemas = {
  input: { Market: marketSchema, Network: networkSchema, MarketPatch: marketPatchSchema },
  output: { MarketSummary: marketSummarySchema, MarketChange: marketChangeSchema, Upload: uploadSchema },
};
