// What the sheets of a workbook share.

import { limits } from "../../limits.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import { TextColumnBuilder } from "../../support/text-column.ts";
import { Archive, isOn, unescapeXml, type XmlVisitor } from "./archive.ts";
import { type RichText, RichTextReader } from "./rich-text.ts";
import { readStyles, type Style } from "./styles.ts";
import { refuseDamaged } from "./zip.ts";

export interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

export interface Workbook {
  readonly archive: Archive;
  readonly sheets: readonly Sheet[];
  /** Whether dates count from 1904, as on old Macs. */
  readonly is1904: boolean;
  /** Whether the program that wrote it left its formulas for a spreadsheet to calculate. */
  readonly awaitsCalculation: boolean;
  sharedString(number: number): string | RichText;
  style(number: number): Style;
}

interface Relation {
  readonly type: string;
  readonly path: string;
}

export function openWorkbook(bytes: Uint8Array, mostBytes: number): Workbook {
  const archive = new Archive(bytes, mostBytes);
  const findPath = (relations: Map<unknown, Relation>, wanted: string, usual: string): string =>
    [...relations.values()].find(({ type }) => type === wanted)?.path ?? usual;
  const main = findPath(readRelations(archive, ""), "officeDocument", "xl/workbook.xml");
  const relations = readRelations(archive, main);
  const sheets: Sheet[] = [];
  let [is1904, awaitsCalculation] = [false, false];
  const open: XmlVisitor["open"] = (tag, attributes) => {
    if (tag === "workbookPr") is1904 ||= isOn(attributes().date1904);
    else if (tag === "calcPr") {
      const { fullCalcOnLoad, calcOnSave = "1", calcCompleted = "1" } = attributes();
      awaitsCalculation = isOn(fullCalcOnLoad) || !isOn(calcOnSave) || !isOn(calcCompleted);
    } else if (tag === "sheet") {
      const { name = "", state = "visible", ...rest } = attributes();
      const reference = Object.entries(rest).find(([key]) => key.endsWith(":id"))?.[1];
      const { type, path } = relations.get(reference) ?? refuseDamaged();
      if (type !== "worksheet") return;
      sheets.push({ name: unescapeXml(name).slice(0, limits.idLength), path, isHidden: state !== "visible" });
      if (sheets.length > limits.workbookSheets) refuse("", describeExcess(limits.workbookSheets, "sheets"));
    }
  };
  if (main.endsWith(".xml")) archive.visit(main, { open }, limits.workbookIndexBytes);
  if (sheets.length === 0) refuse("", "is an archive, but not an xlsx workbook; save it as .xlsx or CSV");
  const sharedString = readStrings(archive, findPath(relations, "sharedStrings", "xl/sharedStrings.xml"));
  const style = readStyles(archive, findPath(relations, "styles", "xl/styles.xml"));
  return { archive, sheets, is1904, awaitsCalculation, sharedString, style };
}

function readRelations(archive: Archive, part: string): Map<unknown, Relation> {
  const folder = part.slice(0, part.lastIndexOf("/") + 1);
  const relations = new Map<unknown, Relation>();
  const open: XmlVisitor["open"] = (tag, attributes) => {
    if (tag !== "Relationship") return;
    const { Id: id, Type: type = "", Target: target = "" } = attributes();
    const path = unescapeXml(target.startsWith("/") ? target.slice(1) : folder + target);
    relations.set(id, { type: type.slice(type.lastIndexOf("/") + 1), path });
  };
  archive.visit(`${folder}_rels/${part.slice(folder.length)}.rels`, { open }, limits.workbookIndexBytes);
  return relations;
}

function readStrings(archive: Archive, path: string): Workbook["sharedString"] {
  const plain = new TextColumnBuilder();
  const rich = new Map<number, RichText>();
  const reader = new RichTextReader();
  archive.visit(path, {
    open: (tag, attributes) => reader.open(tag, attributes),
    text: (text) => reader.text(text),
    close(tag) {
      reader.close(tag);
      if (tag !== "si") return;
      const text = reader.take();
      if (typeof text !== "string") rich.set(plain.length, text);
      plain.push(typeof text === "string" ? text : "");
      if (plain.length > limits.workbookTexts) refuse("", describeExcess(limits.workbookTexts, "different texts"));
    },
  });
  const strings = plain.finish();
  return (number) => {
    if (strings.starts[number + 1] === undefined || number < 0) refuseDamaged();
    archive.spend(rich.get(number)?.whole.length ?? strings.starts[number + 1] - strings.starts[number]);
    return rich.get(number) ?? strings.at(number);
  };
}
