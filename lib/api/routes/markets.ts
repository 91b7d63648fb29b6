import * as z from "zod";
import { marketSchema } from "../../legacy/market/market.ts";
import { limits } from "../../limits.ts";
import { countSchema, pageOf, pageQuerySchema, switchSchema } from "../common.ts";
import { marketQuerySchema, marketSummarySchema, newUploadSchema, uploadSchema } from "../markets.ts";
import { ADMIN, change, M, type NamedSchemas, type Route, read } from "./route.ts";

export const MOST_PARTS = Math.ceil(limits.fileBytes / limits.partBytes);

export const marketRoutes = {
  listMarkets: {
    ...read,
    path: "/v1/markets",
    summary: "The markets that the caller may see",
    query: pageQuerySchema.extend({ archived: switchSchema.optional().describe("The archived markets instead") }),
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
  input: { Market: marketSchema },
  output: { MarketSummary: marketSummarySchema, Upload: uploadSchema },
};
