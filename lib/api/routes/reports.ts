import { reportedRowSchema, signedReceiptSchema } from "../../signed/receipt.ts";
import { operatorQuerySchema, pageQuerySchema, pageSchema, switchSchema } from "../common.ts";
import { receiptSchema, reportBodySchema, reportQuerySchema, reportSchema, withdrawalSchema } from "../reports.ts";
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
    query: operatorQuerySchema.extend({
      planned: switchSchema.optional().describe("Only those that stand, and have a start or an end to come"),
    }),
    response: pageSchema(reportSchema),
    costly: { with: "planned" },
  },
  getReport: { ...read, path: `${M}/reports/{report}`, summary: "What became of a report", response: reportSchema },
  listReportRows: {
    ...read,
    path: `${M}/reports/{report}/rows`,
    summary: "The rows that a report sent",
    query: pageQuerySchema,
    response: pageSchema(reportedRowSchema),
    costly: true,
  },
  getReceipt: {
    ...read,
    path: `${M}/reports/{report}/receipt`,
    summary: "A report's signed receipt again",
    response: receiptSchema,
    costly: true,
  },
  withdrawReport: {
    ...change,
    path: `${M}/reports/{report}/withdraw`,
    summary: "Take a report back. From the next gate it is as if it had not been sent.",
    callers: ["admin", "operator"],
    response: withdrawalSchema,
    costly: true,
  },
  discardReport: {
    ...change,
    method: "DELETE",
    path: `${M}/reports/{report}`,
    summary: "Give up on a report that is lost or damaged, so that rounds can go on",
    response: reportSchema,
  },
} as const satisfies Record<string, Route>;

export const reportSchemas: NamedSchemas = {
  input: { ReportBody: reportBodySchema },
  output: {
    Receipt: receiptSchema,
    Report: reportSchema,
    Withdrawal: withdrawalSchema,
    ReportedRow: reportedRowSchema,
    SignedReceipt: signedReceiptSchema,
  },
};
