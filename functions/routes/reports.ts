import type { reportRoutes } from "../../lib/api/routes/reports.ts";
import { operatorInView } from "../../lib/service/access/visibility.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { discardReport } from "../../lib/service/reports/discard.ts";
import {
  awaitRows,
  findReport,
  findWithdrawal,
  isReport,
  queryPlans,
  requireRows,
} from "../../lib/service/reports/find-report.ts";
import { issueReceipt, presentRow } from "../../lib/service/reports/receipts.ts";
import { describeReport, ReportStatuses } from "../../lib/service/reports/status.ts";
import { submitReport } from "../../lib/service/reports/submit.ts";
import { withdrawReport } from "../../lib/service/reports/withdraw.ts";
import { startClearing } from "../../lib/service/rounds/requests.ts";
import { formatReportId, parseReportId, queryEntries } from "../../lib/service/storage/report-log.ts";
import type { Actions } from "./call.ts";
import { badCursor, listedPage, scannedPage, USUAL_PAGE } from "./paging.ts";
import { readIdempotencyKey } from "./request.ts";

export const reportActions: Actions<keyof typeof reportRoutes> = {
  async report({ services, caller, path: { market }, query, headers, body }) {
    const idempotencyKey = readIdempotencyKey(headers);
    return submitReport(services, { market, operator: caller.operator as string, body, query, idempotencyKey });
  },

  async listReports({ services, caller, path: { market }, query }) {
    const { cursor, limit = USUAL_PAGE.items } = query;
    const operator = operatorInView(caller, query.operator);
    const after = cursor === undefined ? undefined : (parseReportId(cursor) ?? badCursor());
    const record = await readMarketRecord(services, market);
    const entries = query.planned
      ? queryPlans(services, record, { operator, after })
      : queryEntries(services, market, { operator, after, newestFirst: true, batch: limit + 1 });
    const page = await scannedPage(entries, limit, ({ number }) => formatReportId(number), isReport);
    const items = await new ReportStatuses(services, record.state).describeFirst(page.items);
    return { items, next: items.length < page.items.length ? items[items.length - 1].id : page.next };
  },

  async getReport({ services, caller, path: { market, report } }) {
    return describeReport(services, market, await findReport(services, caller, market, report));
  },

  async listReportRows({ services, caller, path: { market, report }, query }) {
    const entry = await findReport(services, caller, market, report);
    const rows = await requireRows(services, market, entry);
    return listedPage(query, {
      of: `${entry.number}`,
      range: { start: 0, end: rows.length },
      read: async ({ start, end }) => rows.slice(start, end),
      idsOf: ([, id]) => [id],
      present: (page) => page.map((row) => presentRow(entry.terms, row)),
    });
  },

  async getReceipt({ services, caller, path: { market, report } }) {
    const entry = await findReport(services, caller, market, report);
    const rows = await requireRows(services, market, entry);
    const withdrawal = await findWithdrawal(services, market, entry);
    return issueReceipt(services, market, entry.terms, rows, { withdrawal });
  },

  async withdrawReport({ services, caller, path: { market, report } }) {
    const entry = await findReport(services, caller, market, report);
    const withdrawal = await withdrawReport(services, market, entry);
    const rows = await awaitRows(services, market, entry);
    const receipt = await issueReceipt(services, market, entry.terms, rows, { withdrawal });
    return { ...(await describeReport(services, market, { ...entry, withdrawal })), ...receipt };
  },

  async discardReport({ services, path: { market, report } }) {
    const entry = await discardReport(services, market, report);
    await startClearing(services, market);
    return describeReport(services, market, entry);
  },
};
