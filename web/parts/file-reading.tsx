// Shows the top of a file as it was read, and takes the choices that the command takes as flags.
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import {
  type Field,
  MARKET_FIELDS,
  REPORT_FIELDS,
  type ReadingChoices,
  type TablePreview,
} from "../../lib/files/options.ts";
import { TIME_ZONE } from "../format.ts";
import { Choice, type Choices, TextField } from "./fields.tsx";

interface Props {
  readonly of: "market" | "reports";
  readonly tables: readonly TablePreview[];
  /** The reader's refusal and notes. A choice that they name is brought to the front. */
  readonly messages: readonly (string | undefined)[];
  readonly choices: ReadingChoices;
  readonly onChange: (choices: ReadingChoices) => void;
}

type Option = Exclude<keyof ReadingChoices, "column">;

const FIELD_WORDS: Partial<Record<Field, string>> = {
  twoWay: "two-way",
  balance: "signed amount",
  type: "kind of node",
  lon: "longitude",
  lat: "latitude",
  supplierOperator: "supplier's operator",
  demanderOperator: "demander's operator",
  effectiveAt: "start",
  expiresAt: "end",
  ignore: "not read",
};
const OPTIONS: Record<Props["of"], Option[]> = {
  market: ["sheet", "decimal", "encoding", "positive", "matrix", "transit"],
  reports: ["sheet", "decimal", "encoding", "dateOrder", "timeZone"],
};
export const MARKS = [
  ["point", "point: 1,500.5"],
  ["comma", "comma: 1.500,5"],
] as const;
const AS_SHOWN = ["", "as the file shows"] as const;

export function FileReading(props: Props): VNode {
  const { of, tables, messages, choices, onChange } = props;
  const said = messages.join("\n");
  const sheets = tables.find(({ file }) => file === "links")?.sheets ?? [];
  const options = OPTIONS[of].filter(
    (option) => option !== "sheet" || sheets.length > 1 || said.includes("sheet=") || choices.sheet,
  );
  // Once in front it stays there, so that a field never moves from under the keyboard.
  const named = useRef(new Set<Option>()).current;
  for (const option of options) if (said.includes(`${option}=`)) named.add(option);
  const isInFront = (option: Option): boolean => named.has(option);

  function showOption(option: Option): VNode {
    const [label, values] = describeOption(option, sheets);
    const value = `${choices[option] ?? ""}`;
    const change = (chosen: string): void =>
      onChange({ ...choices, [option]: option === "transit" ? chosen === "true" : chosen.trim() || undefined });
    if (typeof values === "string")
      return <TextField key={option} label={label} hint={values} value={value} onChange={change} lazy />;
    return (
      <Choice key={option} label={label} choices={values} value={value === "false" ? "" : value} onChange={change} />
    );
  }

  return (
    <>
      {options.some(isInFront) && <div class="fields">{options.filter(isInFront).map(showOption)}</div>}
      {tables.map((table) => (
        <Sample key={`${table.file} ${table.sheet} ${table.titles}`} {...props} table={table} />
      ))}
      <details>
        <summary>More on how to read it</summary>
        <div class="fields">{options.filter((option) => !isInFront(option)).map(showOption)}</div>
      </details>
    </>
  );
}

/** An option's label, and its values or an example of one. */
function describeOption(option: Option, sheets: readonly string[]): [string, Choices | string] {
  const zones = [...new Set([TIME_ZONE, "UTC", ...Intl.supportedValuesOf("timeZone")])];
  const described: Record<Option, [string, Choices | string]> = {
    sheet: [
      "Sheet",
      sheets.length === 0
        ? "its name in the workbook"
        : [["", "any that fits"], ...sheets.map((name) => [name, name] as const)],
    ],
    decimal: ["Decimal mark", [AS_SHOWN, ...MARKS]],
    encoding: ["Encoding", "such as windows-1250"],
    positive: ["A positive amount is", [AS_SHOWN, ["supply", "a supply"], ["demand", "a demand"]]],
    matrix: ["A matrix's cells hold", [AS_SHOWN, ["cost", "costs"], ["capacity", "capacities"]]],
    transit: [
      "Transit, in one table",
      [
        ["", "nothing passes through"],
        ["true", "goods pass through nodes"],
      ],
    ],
    dateOrder: ["Date order", [AS_SHOWN, ["day-first", "day first: 31/12"], ["month-first", "month first: 12/31"]]],
    timeZone: ["Time zone of its dates", [AS_SHOWN, ...zones.map((zone) => [zone, zone] as const)]],
  };
  return described[option];
}

function Sample({ of, table, choices, onChange }: Props & { table: TablePreview }): VNode {
  const { kind, file, sheet, titles, fields, rows } = table;
  const offered = (of === "market" ? MARKET_FIELDS : REPORT_FIELDS).map(
    (field) => [field, FIELD_WORDS[field] ?? field] as const,
  );
  const picks = choices.column ?? [];
  const findPick = (title: string): string | undefined =>
    picks.find((pick) => pick.slice(pick.indexOf("=") + 1) === title);

  function pick(title: string, field: string): void {
    // A field comes from one column of a table, so an earlier pick of it gives way.
    const displaced = titles.map(findPick).filter((old) => field !== "ignore" && old?.startsWith(`${field}=`));
    const kept = picks.filter((old) => old !== findPick(title) && !displaced.includes(old));
    onChange({ ...choices, column: [...kept, `${field}=${title}`] });
  }

  const source = sheet === undefined ? (file === "nodes" ? "the file of nodes" : "the file") : `the sheet “${sheet}”`;
  const caption = `First rows of ${source}${kind === "matrix" ? ", read as a matrix" : ""}`;
  return (
    <figure class="sample">
      <figcaption>{caption}</figcaption>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section aria-label={caption} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {titles.map((title, column) => (
                <th key={column} scope="col">
                  {title || <span class="muted">no title</span>}
                  {kind !== "matrix" && title !== "" && (
                    <Choice
                      label={`Read ${title} as`}
                      compact
                      choices={offered}
                      value={findPick(title)?.split("=")[0] ?? fields[column] ?? "ignore"}
                      onChange={(field) => pick(title, field)}
                    />
                  )}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, at) => (
              <tr key={at}>
                {titles.map((_, column) => (
                  <td key={column} class={kind === "matrix" || fields[column] ? undefined : "muted"}>
                    {row[column]}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </figure>
  );
}
