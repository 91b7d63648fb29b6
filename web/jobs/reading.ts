// Reads a person's file with the command's own readers.
import type { ReadingChoices, ReadOptions, TablePreview } from "../../lib/files/options.ts";
import { withMarket } from "../../lib/files/read-market.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { type AgentKind, describeRow, type ParsedReports } from "../../lib/files/report-rows.ts";
import type { Settings } from "../../lib/market/market-schema.ts";
import { InputError, listFaults, makeFault } from "../../lib/support/input-error.ts";
import { type Phrase, type Wording, word } from "../../lib/support/phrase.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { readBytes } from "../files.ts";
import { AMOUNT_NAMES, makeHoldingKey } from "../holdings.ts";
import { asChoice, nameField } from "../wording.ts";

/** What was read, or why nothing was. The tables are there in both cases. */
export interface Reading<Value> {
  readonly value?: Value;
  readonly refusal?: string;
  readonly notes: string[];
  /** The options that the refusal and the notes offer. */
  readonly offered: string[];
  readonly tables: TablePreview[];
}

export interface MarketOutline {
  readonly summary: string;
  readonly isTable: boolean;
  readonly settings: Settings;
}

async function observe<Value>(read: (options: ReadOptions) => Promise<Value>): Promise<Reading<Value>> {
  const notes: string[] = [];
  const tables: TablePreview[] = [];
  const offered: string[] = [];
  const wording: Wording = (part) => {
    if (part.option !== undefined) offered.push(part.option);
    return asChoice(part);
  };
  try {
    const warn = (note: Phrase): void => void notes.push(word(note, wording));
    return { value: await read({ warn, nameField, onTable: (table) => tables.push(table) }), notes, offered, tables };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: listFaults(error.details, wording), notes, offered, tables };
  }
}

export async function readMarket(
  file: File,
  nodesFile: File | undefined,
  choices: ReadingChoices & Pick<ReadOptions, "settings">,
): Promise<Reading<MarketOutline>> {
  const bytes = await readBytes(file);
  const nodes = nodesFile && (await readBytes(nodesFile));
  return observe((options) =>
    withMarket(bytes, { ...choices, ...options, nodes }, (market, { table }) => {
      const { nodeLists, settings } = market;
      const [first, second] = nodeLists.map(({ kind, start, end }) => counted(end - start, kind));
      const ends = second === undefined ? `in a network of ${first}` : `from ${first} to ${second}`;
      return { summary: `${counted(market.links.id.length, "link")} ${ends}`, isTable: table, settings };
    }),
  );
}

/** `held` is everything that the operator may report. */
export async function readReports(
  file: File,
  choices: ReadingChoices,
  held: { kind: AgentKind; id: string }[],
): Promise<Reading<ParsedReports>> {
  const bytes = await readBytes(file);
  const keys = new Set(held.map(makeHoldingKey));
  const knownIds = async (): Promise<string[]> => held.map(({ id }) => id);
  return observe((options) =>
    withReports(bytes, { ...choices, ...options, knownIds }, (parsed) => {
      const faults = parsed.reports.map(describeRow).flatMap(({ kind, field, id }, index) => {
        if (keys.has(makeHoldingKey({ kind, id }))) return [];
        const message =
          field === "node"
            ? `you do not report the ${AMOUNT_NAMES[kind]} of ${quote(id)}`
            : `${quote(id)} is not one of your ${kind}s`;
        return makeFault(["reports", index, field], message);
      });
      if (faults.length > 0) throw new InputError(faults);
      return parsed;
    }),
  );
}
