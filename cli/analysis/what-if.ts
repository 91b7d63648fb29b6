import { type NetworkChanges, parseValue } from "../../lib/analysis/changes.ts";
import type { Change } from "../../lib/analysis/moves.ts";
import { hasId } from "../../lib/analysis/names.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { RuleOption } from "../../lib/analysis/subject.ts";
import { tryChanges, type WhatIf } from "../../lib/analysis/what-if.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { describeRow, type ParsedReports } from "../../lib/files/report-rows.ts";
import { NODE_TERMS } from "../../lib/market/fields.ts";
import { isStore, type Market } from "../../lib/market/market.ts";
import { findPeriod } from "../../lib/market/periods.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { readOptionsFor, withFile } from "../input.ts";
import { CHANGE_FLAGS } from "./change-flags.ts";
import { line } from "./lines.ts";
import { writeMoves, writeSums } from "./moves.ts";
import { type Flags, run } from "./run.ts";

const REPORTED_FIELDS = { link: "capacity", supplier: "supply", demander: "demand" } as const;

interface WhatIfFlags extends Flags, RuleOption {
  readonly reports?: string;
  readonly period?: string[];
  /** Each of CHANGE_FLAGS that was given has a list of texts. */
  readonly [change: string]: unknown;
}

export async function whatIfFile(file: string, flags: WhatIfFlags): Promise<void> {
  if (flags.reports === undefined && !CHANGE_FLAGS.some(({ option }) => flags[option.attributeName()])) {
    refuse("", `say what changes, with ${CHANGE_FLAGS.map(({ option }) => option.long).join(", ")} or --reports`);
  }
  const reports = flags.reports === undefined ? undefined : await readReports(flags.reports, flags);
  await run(
    file,
    flags,
    (subject) => tryChanges(subject, collectChanges(subject.market, flags, reports), { rule: flags.rule }),
    writeWhatIf,
  );
}

function collectChanges(market: Market, flags: WhatIfFlags, reports?: ParsedReports): NetworkChanges {
  const changes: Record<keyof NetworkChanges, object[]> = { links: [], suppliers: [], demanders: [], nodes: [] };
  const periods = flags.period ? [...new Set(flags.period.flatMap((text) => listPeriods(market, text)))] : [undefined];
  const add = (list: keyof NetworkChanges, change: object): void => {
    for (const period of periods) changes[list].push({ ...change, period });
  };
  const hasPeriods = market.settings.periods !== undefined;
  for (const { option, kind, field } of CHANGE_FLAGS) {
    for (const text of (flags[option.attributeName()] ?? []) as string[]) {
      // An id may hold "=" and an amount may not, so the last one divides them.
      const [flag, at] = [`--${option.name()}`, text.lastIndexOf("=")];
      if (at < 1) refuse(flag, `${quote(text)} must be an id and an amount, such as rhine=40`);
      const [id, typed] = [text.slice(0, at), text.slice(at + 1)];
      if (kind === "link" && field in NODE_TERMS && !hasId(market.links, id) && hasId(market.nodes, id)) {
        refuse(flag, `${quote(id)} is a node; use --node-${field}`);
      }
      if (hasPeriods && /^\d{1,3}(?:,\d{3})+$/.test(typed)) {
        refuse(flag, `${quote(typed)} could be one amount or a list; leave out the commas, or write [${typed}]`);
      }
      const value = readValue(typed, hasPeriods && flags.decimal !== "comma");
      parseValue(kind, field, value, [flag]);
      add(`${kind}s`, { id, [field]: value });
    }
  }
  if (hasPeriods && reports && [reports, ...reports.reports].some((dates) => dates.effectiveAt ?? dates.expiresAt)) {
    refuse("--reports", "the reports have dates, which what-if does not read; leave them out, and use --period");
  }
  for (const report of reports?.reports ?? []) {
    const { kind, id, amount } = describeRow(report);
    add(`${kind}s`, { id, [REPORTED_FIELDS[kind]]: amount });
  }
  return changes as NetworkChanges;
}

/** A list needs brackets where a comma could be taken for a decimal mark. */
function readValue(text: string, takesBareList: boolean): string | string[] | null {
  if (text.trim().toLowerCase() === "none") return null;
  const list = /^\[(.*)\]$/.exec(text.trim())?.[1] ?? (takesBareList && text.includes(",") ? text : undefined);
  return list?.split(",") ?? text;
}

/** The numbers, from 1, of one period or of FIRST..LAST. */
function listPeriods({ settings }: Market, text: string): number[] {
  const ends = text.split("..").map((end) => findPeriod(settings.periods, end, ["--period"]));
  const [first, last = first] = ends;
  if (ends.length > 2 || last < first)
    refuse("--period", `${quote(text)} must be one period, or an earlier and a later one`);
  return Array.from({ length: last - first + 1 }, (_, at) => first + at + 1);
}

function readReports(file: string, { decimal, encoding }: Flags): Promise<ParsedReports> {
  // The sheet and the columns that were named are the market's.
  const options = readOptionsFor(file, { decimal, encoding });
  return withFile(file, (bytes) => withReports(bytes, options, (reports) => reports));
}

function* writeWhatIf(answer: WhatIf, market: Market): Generator<string> {
  const { rule, unit, total, cost, kept, leftOver, sums } = answer;
  const { links } = sums ?? answer;
  const tell = ({ before, after, change }: Change, own?: string): string =>
    change === "0" ? `stays at ${withUnit(after, own)}` : `goes from ${before} to ${withUnit(after, own)}`;
  const moved = links.length === 0 ? "no link" : counted(links.length, "link");
  yield line(`By the ${rule} rule the total ${tell(total, unit)}, and the flow moves on ${moved}.`);
  if (cost) yield `The cost ${tell(cost)}.\n`;
  if (kept) yield line(`What is kept for closings ${tell(kept, unit)}, and is no part of the total.`);
  if (leftOver && (leftOver.before !== "0" || leftOver.after !== "0")) {
    yield line(`What is left over of the opening goods ${tell(leftOver, unit)}.`);
  }
  if (sums === undefined) return yield* writeMoves(market, answer);
  yield* writeSums(market, sums, answer);
  if (Object.values(sums).every((rows) => rows.length === 0)) return;
  const ids = new Set(links.map(({ id }) => id));
  const hasStore = [...market.links.id].some((id, row) => ids.has(id) && isStore(market, row));
  const stores = hasStore ? ", and a store's counts its stock in each" : "";
  yield `\nThe figures are sums over all periods${stores}. --json lists every move.\n`;
}
