import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import { Archive, refuseDamaged, unescapeXml } from "./archive.ts";
import { builtInFormat, formatOf, type NumberFormat } from "./number-cell.ts";

export interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

/** What the sheets of a workbook share. */
export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  /** By a cell's style number. */
  readonly formats: readonly NumberFormat[];
}

const MOST_STRINGS = 8 * limits.links;

export function openWorkbook(bytes: Uint8Array): Workbook {
  const archive = new Archive(bytes);
  const main = relationsOf(archive, "").find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const relations = relationsOf(archive, main);
  const pathOf = (wanted: string): string => relations.find(({ type }) => type === wanted)?.path ?? `xl/${wanted}.xml`;
  const sheets: Sheet[] = [];
  if (main.endsWith(".xml")) {
    archive.visit(main, {
      open(tag, attributes) {
        if (tag !== "sheet") return;
        const { name = "", state = "visible", ...rest } = attributes();
        const reference = Object.entries(rest).find(([key]) => key.endsWith(":id"))?.[1];
        const { type, path } = relations.find(({ id }) => id === reference) ?? refuseDamaged();
        if (type === "worksheet") sheets.push({ name: unescapeXml(name), path, isHidden: state !== "visible" });
      },
    });
  }
  if (sheets.length === 0) refuse("", "is an archive, but not an xlsx workbook; save it as .xlsx or CSV");
  return {
    archive,
    sheets,
    strings: readStrings(archive, pathOf("sharedStrings")),
    formats: readFormats(archive, pathOf("styles")),
  };
}

function relationsOf(archive: Archive, part: string): { id?: string; type: string; path: string }[] {
  const folder = part.slice(0, part.lastIndexOf("/") + 1);
  const relations: ReturnType<typeof relationsOf> = [];
  archive.visit(`${folder}_rels/${part.slice(folder.length)}.rels`, {
    open(tag, attributes) {
      if (tag !== "Relationship") return;
      const { Id: id, Type: type = "", Target: target = "" } = attributes();
      const path = unescapeXml(target.startsWith("/") ? target.slice(1) : folder + target);
      relations.push({ id, type: type.slice(type.lastIndexOf("/") + 1), path });
    },
  });
  return relations;
}

/** Characters that XML cannot hold are stored as in `_x000D_`. */
export function cellText(stored: string): string {
  if (!stored.includes("_x")) return stored;
  return stored.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

function readStrings(archive: Archive, path: string): string[] {
  const strings: string[] = [];
  let [value, isText, isPronunciation] = ["", false, false];
  archive.visit(path, {
    open(tag) {
      if (tag === "si") value = "";
      else if (tag === "rPh") isPronunciation = true;
      isText = tag === "t" && !isPronunciation;
    },
    text(text) {
      if (isText) value += text;
    },
    close(tag) {
      isText = false;
      if (tag === "rPh") isPronunciation = false;
      else if (tag === "si" && strings.push(cellText(value)) > MOST_STRINGS) {
        refuse("", `has more than the limit of ${withCommas(MOST_STRINGS)} different texts`);
      }
    },
  });
  return strings;
}

function readFormats(archive: Archive, path: string): NumberFormat[] {
  const custom = new Map<string | undefined, NumberFormat>();
  const formats: NumberFormat[] = [];
  let isCellStyle = false;
  archive.visit(path, {
    open(tag, attributes) {
      if (tag === "cellXfs") isCellStyle = true;
      else if (tag === "numFmt" && formats.length === 0) {
        custom.set(attributes().numFmtId, formatOf(unescapeXml(attributes().formatCode ?? "")));
      } else if (tag === "xf" && isCellStyle) {
        const { numFmtId } = attributes();
        formats.push(custom.get(numFmtId) ?? builtInFormat(Number(numFmtId)));
      }
    },
    close(tag) {
      if (tag === "cellXfs") isCellStyle = false;
    },
  });
  return formats;
}
