// From the body of a request to a receipt. The work of reading it is bounded by the operator's share of the market.

import { Refusal } from "../../api/problems.ts";
import type { Receipt, ReportQuery } from "../../api/reports.ts";
import { isWorkbook } from "../../files/open-file.ts";
import { withReports } from "../../files/read-reports.ts";
import { limits } from "../../limits.ts";
import { type Phrase, word } from "../../support/phrase.ts";
import { withReadingLease } from "../access/quotas.ts";
import { readMarketRecord } from "../markets/market-record.ts";
import { openVersion } from "../storage/read-version.ts";
import { spanSection } from "../storage/row-layout.ts";
import { acceptReport } from "./accept.ts";
import { NotYours, toReport, warnOfEndedRows } from "./check-report.ts";
import type { ApiInstance } from "./instance.ts";
import { issueReceipt } from "./receipts.ts";
import { findStandingLimits } from "./standing-bounds.ts";

/** Text up to this size has fewer rows than any operator may send, and is read in a few milliseconds. */
const SMALL_BODY_BYTES = 64 * 1024;

export interface ReportRequest {
  readonly market: string;
  readonly operator: string;
  readonly body: Uint8Array;
  readonly query: ReportQuery;
  readonly idempotencyKey?: string;
}

export async function submitReport(services: ApiInstance, request: ReportRequest): Promise<Receipt> {
  const { market, operator, body } = request;
  if (body.length <= SMALL_BODY_BYTES && !isWorkbook(body))
    return readAndAccept(services, request, limits.standingRows.least);
  const { state } = await readMarketRecord(services, market);
  const { dated } = await findStandingLimits(services, state.version, operator);
  const mostRows = Math.min(limits.rowsInReport, dated);
  return withReadingLease(services, { market, operator }, () => readAndAccept(services, request, mostRows));
}

async function readAndAccept(services: ApiInstance, request: ReportRequest, mostRows: number): Promise<Receipt> {
  const { market, operator, body, query, idempotencyKey } = request;
  const { effectiveAt, expiresAt, ...choices } = query;
  const warnings: string[] = [];
  const warn = (warning: Phrase): void => void warnings.push(word(warning));
  const knownIds = (): Promise<Iterable<string>> => listOwnIds(services, market, operator);
  try {
    return await withReports(body, { ...choices, mostRows, warn, knownIds }, async (parsed) => {
      const report = toReport({ ...parsed, ...(effectiveAt && { effectiveAt }), ...(expiresAt && { expiresAt }) });
      const terms = await acceptReport(services, { market, operator, report, idempotencyKey });
      warnings.push(...warnOfEndedRows(report, terms.acceptedAt));
      return issueReceipt(services, market, terms, report.rows, { warnings });
    });
  } catch (error) {
    throw error instanceof NotYours ? new Refusal("forbidden", error) : error;
  }
}

async function listOwnIds(services: ApiInstance, market: string, operator: string): Promise<Iterable<string>> {
  const { version } = (await readMarketRecord(services, market)).state;
  const range = spanSection(await openVersion(services, version).findSection(operator));
  return (await openVersion(services, version).readRowKeys(range)).id;
}
