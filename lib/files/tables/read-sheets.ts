// Hands the rows of a CSV file, or of a workbook's sheets, to sinks.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import type { OpenFile } from "../open-file.ts";
import type { ReadOptions } from "../options.ts";
import type { Origin } from "./cells.ts";
import { readDelimited, type SinkMaker } from "./delimited.ts";
import type { RowSink } from "./sheet-reader.ts";

export interface SheetSource {
  /** The names of a workbook's sheets. */
  readonly names: readonly string[];
  readonly visibleNames: readonly string[];
  /** The sheets that are read only by name, like hidden ones. */
  readonly passedOver: Set<string>;
  /** Known once a CSV file has been read. */
  isCommaSeparated: boolean;
  /** Reads the sheet of this name or, without one, all that are not hidden. */
  read<Sink extends RowSink>(makeSink: SinkMaker<Sink>, name: string | undefined): Sink[];
}

export async function openSheets(
  { kind, bytes }: OpenFile,
  file: Origin["file"],
  options: ReadOptions,
  fileName?: string,
): Promise<SheetSource> {
  if (kind !== "workbook") {
    const source: SheetSource = {
      names: [],
      visibleNames: [],
      passedOver: new Set(),
      isCommaSeparated: false,
      read(makeSink) {
        const { sink, separator } = readDelimited(bytes, { file, sheet: undefined, name: fileName }, makeSink);
        source.isCommaSeparated = separator === ",";
        return [sink];
      },
    };
    return source;
  }
  const [{ openWorkbook }, { readSheet }] = await Promise.all([
    import("../workbook/workbook.ts"),
    import("../workbook/read-sheet.ts"),
  ]);
  const { base, perRow } = limits.reportWorkbookBytes;
  const workbook = openWorkbook(bytes, Math.min(limits.workbookBytes, base + perRow * (options.mostRows ?? Infinity)));
  const names = workbook.sheets.map(({ name }) => name);
  const visibleNames = workbook.sheets.filter(({ isHidden }) => !isHidden).map(({ name }) => name);
  const passedOver = new Set<string>();
  const read: SheetSource["read"] = (makeSink, wanted) => {
    const sheets = workbook.sheets.filter(({ name, isHidden }) =>
      wanted === undefined
        ? !isHidden && !passedOver.has(name)
        : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
    );
    if (sheets.length === 0) {
      const missing = wanted === undefined ? "visible sheet" : `sheet ${quote(wanted)}`;
      refuse("", `has no ${missing}; its sheets are ${names.slice(0, limits.faultsShown).map(quote).join(", ")}`);
    }
    return sheets.map((sheet) => {
      const sink = makeSink({ file, sheet: names.length > 1 ? sheet.name : undefined, name: fileName }, false);
      readSheet(workbook, sheet, sink);
      return sink;
    });
  };
  return { names, visibleNames, passedOver, isCommaSeparated: false, read };
}
