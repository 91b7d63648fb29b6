// The long work that is left to a worker.
import { Client, type ClientOptions, type SignedResult } from "../client/index.ts";
import { type Bottlenecks, bottlenecksOf } from "../lib/analysis/bottlenecks.ts";
import type { ReadOptions } from "../lib/files/options.ts";
import { withDocument } from "../lib/files/read-document.ts";
import { contentOf, type ParsedReports, parseReports } from "../lib/files/read-reports.ts";
import { InputError } from "../lib/support/input-error.ts";
import { quote } from "../lib/support/text.ts";
import { makeHoldingKey } from "./holdings.ts";

export interface CheckedRound {
  readonly result: SignedResult;
  readonly bottlenecks: Bottlenecks;
}

export const jobs = {
  async checkRound(connection: ClientOptions, market: string, round: string): Promise<CheckedRound> {
    const result = await new Client(connection).market(market).result(round);
    return { result, bottlenecks: bottlenecksOf(result) };
  },

  /** `held` has the key of everything that the operator may report. */
  async readReports(file: File, options: ReadOptions, held: Set<string>): Promise<ParsedReports & { notes: string[] }> {
    const notes: string[] = [];
    const bytes = new Uint8Array(await file.arrayBuffer());
    return withDocument("reports", bytes, { ...options, warn: (note) => notes.push(note) }, (document) => {
      const parsed = parseReports(document);
      const faults = parsed.reports.map(contentOf).flatMap(({ kind, id }, index) => {
        if (held.has(makeHoldingKey({ kind, id }))) return [];
        return { place: `reports[${index}].${kind}`, message: `${quote(id)} is not one of your ${kind}s` };
      });
      if (faults.length > 0) throw new InputError(faults);
      return { ...parsed, notes };
    });
  },
};

export type Jobs = typeof jobs;
