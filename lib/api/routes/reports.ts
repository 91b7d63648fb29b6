import { operatorQuerySchema, pageOf } from "../common.ts";
import { receiptSchema, reportBodySchema, reportQuerySchema, reportSchema } from "../reports.ts";
import { change, M, type NamedSchemas, type Route, read } from "./route.ts";

export const reportRoutes = {
  report: {
    method: "POST",
    path: `${M}/reports`,
    summary: "Report capacities. All of them are taken, or none.",
    callers: ["operator"],
    query: reportQuerySchema,
    headers: { "Idempotency-Key": "A retry with the same key gets the first receipt, and never undoes a later report" },
    body: reportBodySchema,
    takes: "table",
    statuses: [202],
    response: receiptSchema,
  },
  listReports: {
    ...read,
    path: `${M}/reports`,
    summary: "Reports, newest first",
    query: operatorQuerySchema,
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
} as const satisfies Record<string, Route>;

export const reportSchemas: NamedSchemas = {
  input: { ReportBody: reportBodySchema },
  output: { Receipt: receiptSchema, Report: reportSchema },
};
