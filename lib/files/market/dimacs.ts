// The formats of the first DIMACS challenge for minimum-cost flow (.min) and maximum flow (.max).

import { limits } from "../../limits.ts";
import { capacitySchema } from "../../market/amount.ts";
import { add, decimalText, parseFraction } from "../../market/fraction.ts";
import { decodeUtf8 } from "../../support/byte-writer.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import { counted, quote, withCommas } from "../../support/text.ts";
import { TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import type { Field } from "../options.ts";
import { Table } from "../tables/table.ts";

const FORMS = {
  min: { n: "n NODE SUPPLY", a: "a FROM TO LOW CAPACITY COST" },
  max: { n: "n NODE s|t", a: "a FROM TO CAPACITY" },
};
const [LINE_FEED, RETURN, SPACE, LETTER_C] = [0x0a, 0x0d, 0x20, 0x63];
const MOST_WORDS = 7;

interface Line {
  readonly number: number;
  readonly words: readonly string[];
}

/** The lines that are neither blank nor comments. */
function* readLines(bytes: Uint8Array): Generator<Line> {
  for (let at = 0, number = 1; at < bytes.length; number++) {
    const words: string[] = [];
    const isComment = bytes[at] === LETTER_C;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) {
      const start = at++;
      if (isComment || bytes[start] <= SPACE || words.length === MOST_WORDS) continue;
      while (at < bytes.length && bytes[at] > SPACE) at++;
      words.push(decodeUtf8(bytes, start, Math.min(at, start + limits.cellBytes)));
    }
    at += bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
    if (words.length > 0 && words[0] !== "c") yield { number, words };
  }
}

/** A table of links and one of nodes, whose ids are their numbers. */
export function readDimacs(bytes: Uint8Array): Table[] {
  const lines = readLines(bytes);
  const {
    number: problemLine,
    words: [, problem, ...counts],
  } = lines.next().value as Line;
  const [nodeCount, linkCount] = counts.map(Number);
  const head = `line ${problemLine}`;
  if (problem !== "min" && problem !== "max")
    refuse(head, `the DIMACS problem must be "min" or "max", not ${quote(problem ?? "")}`);
  if (nodeCount > limits.nodes) refuse(head, describeExcess(limits.nodes, "nodes"));
  if (linkCount > limits.links) refuse(head, describeExcess(limits.links, "links"));

  const fields: Field[] = problem === "min" ? ["from", "to", "capacity", "cost"] : ["from", "to", "capacity"];
  const builders = fields.map(() => new TextColumnBuilder());
  const linkLines: number[] = [];
  const described = new Map<number, Line>();
  const wordCounts = { n: 3, a: FORMS[problem].a.split(" ").length };
  for (const line of lines) {
    const { number, words } = line;
    const [kind] = words;
    if (kind !== "n" && kind !== "a") refuse(`line ${number}`, `a line starts with c, n or a, not ${quote(kind)}`);
    if (words.length !== wordCounts[kind]) refuse(`line ${number}`, `expected "${FORMS[problem][kind]}"`);
    const readNode = (word: string): number => {
      if (/^\d+$/.test(word) && Number(word) >= 1 && Number(word) <= nodeCount) return Number(word);
      return refuse(`line ${number}`, `unknown node ${quote(word)}; the nodes are numbered from 1 to ${nodeCount}`);
    };
    const node = readNode(words[1]);
    if (kind === "n") {
      if (described.has(node))
        refuse(`line ${number}`, `node ${node} is repeated: line ${described.get(node)?.number} has it too`);
      described.set(node, line);
      continue;
    }
    if (problem === "min" && !/^0+(?:\.0*)?$/.test(words[3])) {
      const reason = "one report could then leave a round with no answer";
      refuse(`line ${number}`, `the lower bound is ${quote(words[3])}, and a minimum flow is not offered: ${reason}`);
    }
    if (linkLines.push(number) > linkCount)
      refuse(`line ${number}`, `is one link more than the ${linkCount} of ${head}`);
    const values = [String(node), String(readNode(words[2])), ...words.slice(problem === "min" ? 4 : 3)];
    for (let at = 0; at < values.length; at++) builders[at].push(values[at]);
  }
  if (linkLines.length < linkCount)
    refuse(head, `announces ${counted(linkCount, "link")}, but the file has ${withCommas(linkLines.length)}`);

  const columns = new Map(fields.map((field, at) => [field, builders[at].finish()]));
  const links = new Table(
    "links",
    linkCount,
    columns,
    (link, field) => `line ${linkLines[link]}${field ? ` (${field})` : ""}`,
  );
  const amounts = problem === "min" ? readSupplies(described) : readTerminals(described, links, head);
  const listNodes = (cell: (node: number) => string | undefined): TextColumn =>
    TextColumn.from(Array.from({ length: nodeCount }, (_, index) => cell(index + 1)));
  const nodeColumns = new Map<Field, TextColumn>([
    ["node", listNodes(String)],
    ["supply", listNodes((node) => amounts.supply.get(node))],
    ["demand", listNodes((node) => amounts.demand.get(node))],
  ]);
  return [
    links,
    new Table("nodes", nodeCount, nodeColumns, (index) => `line ${described.get(index + 1)?.number ?? problemLine}`),
  ];
}

type Amounts = Record<"supply" | "demand", Map<number, string>>;

/** In this format a positive number is a supply. */
function readSupplies(described: ReadonlyMap<number, Line>): Amounts {
  const amounts: Amounts = { supply: new Map(), demand: new Map() };
  for (const [node, { words }] of described) {
    const isDemand = /^-[\d.]/.test(words[2]);
    amounts[isDemand ? "demand" : "supply"].set(node, isDemand ? words[2].slice(1) : words[2]);
  }
  return amounts;
}

/** A source supplies all that its links can carry away, and a sink demands all that its links can bring. */
function readTerminals(described: ReadonlyMap<number, Line>, links: Table, head: string): Amounts {
  const amounts: Amounts = { supply: new Map(), demand: new Map() };
  for (const [node, { number, words }] of described) {
    if (words[2] !== "s" && words[2] !== "t") refuse(`line ${number}`, `expected "${FORMS.max.n}"`);
    amounts[words[2] === "s" ? "supply" : "demand"].set(node, "0");
  }
  if (amounts.supply.size === 0 || amounts.demand.size === 0)
    refuse(head, 'needs a source "n NODE s" and a sink "n NODE t"');
  for (const [end, sums] of [
    ["from", amounts.supply],
    ["to", amounts.demand],
  ] as const) {
    const nodes = links.column(end);
    for (let link = 0; link < links.length; link++) {
      const node = Number(nodes.at(link));
      const sum = sums.get(node);
      if (sum === undefined) continue;
      const text = links.column("capacity").at(link);
      const capacity = capacitySchema.safeParse(text).data ?? "";
      if (!/^[\d.]+$/.test(capacity))
        refuse(links.place(link, "capacity"), `${quote(text)} must be a number, 0 or more`);
      sums.set(node, decimalText(add(parseFraction(sum), parseFraction(capacity)), limits.amountPlaces));
    }
  }
  return amounts;
}
