// Shows the top of a file as it was read, and takes the choices that the command takes as flags.
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import {
  type DecimalMark,
  MARKET_FIELDS,
  REPORT_FIELDS,
  type ReadingChoices,
  type TablePreview,
} from "../../lib/files/options.ts";
import { TIME_ZONE } from "../format.ts";
import { nameField, OPTION_WORDS, type ReadingOption as Option } from "../wording.ts";
import { Choice, type Choices, TextField } from "./fields.tsx";

interface Props {
  readonly of: "market" | "reports";
  readonly tables: readonly TablePreview[];
  /** The options that the reader's refusal and notes offer. They are brought to the front. */
  readonly offered: readonly string[];
  readonly choices: ReadingChoices;
  readonly onChange: (choices: ReadingChoices) => void;
}

const OPTIONS: Record<Props["of"], Option[]> = {
  market: ["sheet", "decimal", "encoding", "positive", "matrix", "transit"],
  reports: ["sheet", "decimal", "encoding", "dateOrder", "timeZone"],
};
export const MARKS = Object.entries(OPTION_WORDS.decimal[1] ?? {}) as [DecimalMark, string][];
const AS_SHOWN = ["", "as the file shows"] as const;

export function FileReading(props: Props): VNode {
  const { of, tables, offered, choices, onChange } = props;
  const sheets = tables.find(({ file }) => file === "links")?.sheets ?? [];
  const options = OPTIONS[of].filter(
    (option) => option !== "sheet" || sheets.length > 1 || offered.includes(option) || choices.sheet,
  );
  // Once in front it stays there, so that a field never moves from under the keyboard.
  const named = useRef(new Set<Option>()).current;
  for (const option of options) if (offered.includes(option)) named.add(option);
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
  const [label, values = {}] = OPTION_WORDS[option];
  const asChoices = (names: readonly string[]): Choices => names.map((name) => [name, name] as const);
  if (option === "encoding") return [label, "such as windows-1250"];
  if (option === "sheet") {
    return [label, sheets.length === 0 ? "its name in the workbook" : [["", "any that fits"], ...asChoices(sheets)]];
  }
  if (option === "timeZone") {
    return [label, [AS_SHOWN, ...asChoices([...new Set([TIME_ZONE, "UTC", ...Intl.supportedValuesOf("timeZone")])])]];
  }
  return [label, [option === "transit" ? ["", "nothing passes through"] : AS_SHOWN, ...Object.entries(values)]];
}

function Sample({ of, table, choices, onChange }: Props & { table: TablePreview }): VNode {
  const { kind, file, sheet, titles, fields, rows } = table;
  const offered = (of === "market" ? MARKET_FIELDS : REPORT_FIELDS).map((field) => [field, nameField(field)] as const);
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
