import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import type { ReadOptions } from "../options.ts";
import type { DocumentKind, Loaded } from "../read-document.ts";
import type { Collector } from "./collector.ts";
import { collectDelimited } from "./delimited.ts";
import { MARKET_LAYOUT, marketFrom } from "./market-table.ts";
import { REPORTS_LAYOUT, reportsFrom } from "./reports-table.ts";
import { valuesOf } from "./values.ts";

const KINDS = {
  market: { layout: MARKET_LAYOUT, documentFrom: marketFrom },
  reports: { layout: REPORTS_LAYOUT, documentFrom: reportsFrom },
};

export function loadDelimited(kind: DocumentKind, text: string, options: ReadOptions): Loaded {
  const { collector, separator } = collectDelimited(text, KINDS[kind].layout);
  return loadCollected(kind, collector, separator === ",", options);
}

export async function loadWorkbook(kind: DocumentKind, bytes: Uint8Array, options: ReadOptions): Promise<Loaded> {
  const { collectWorkbook } = await import("../workbook/collect.ts");
  return loadCollected(kind, collectWorkbook(bytes, KINDS[kind].layout, options), false, options);
}

function loadCollected(
  kind: DocumentKind,
  collector: Collector,
  isCommaSeparated: boolean,
  options: ReadOptions,
): Loaded {
  const table = collector.table ?? collector.refuseHeaderless();
  if (table.rows.length === 0) refuse("", "has a header, but no rows below it");
  for (const warning of collector.warnings.slice(0, limits.faultsShown)) options.warn?.(warning);
  const { layout, documentFrom } = KINDS[kind];
  return documentFrom(table, valuesOf(table, layout, isCommaSeparated, options), options);
}
