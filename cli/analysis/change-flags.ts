// The flags of what-if: one for each field that it can change. They stand apart so that the help can list them without
// loading the solver.
import { Option } from "commander";
import {
  changeShape,
  type FieldTable,
  LINK_TERMS,
  NODE_TERMS,
  ROW_FIELDS,
  type RowKind,
} from "../../lib/market/fields.ts";
import { collect } from "../flags.ts";

interface ChangeFlag {
  readonly option: Option;
  readonly kind: RowKind;
  readonly field: string;
}

function listFlags(kind: RowKind, table: FieldTable, prefix = ""): ChangeFlag[] {
  return Object.keys(changeShape(table)).map((field) => {
    const name = prefix + field;
    const option = new Option(
      `--${name} <${kind}=amount>`,
      `a new ${name === "priority" ? "priority for a closing" : name.replace("-", " ")}; may be repeated`,
    );
    return { option: option.argParser(collect), kind, field };
  });
}

export const CHANGE_FLAGS = [
  ...listFlags("link", { capacity: ROW_FIELDS.link.capacity }),
  ...listFlags("supplier", { supply: ROW_FIELDS.supplier.supply }),
  ...listFlags("demander", { demand: ROW_FIELDS.demander.demand }),
  ...listFlags("link", LINK_TERMS),
  ...listFlags("node", NODE_TERMS, "node-"),
];
