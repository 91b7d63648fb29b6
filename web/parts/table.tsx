import type { ComponentChildren, VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Page } from "../../client/index.ts";
import { limits } from "../../lib/limits.ts";
import { withCommas } from "../../lib/support/text.ts";
import { useLoad } from "../hooks.ts";
import { Loaded } from "./states.tsx";

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ComponentChildren;
  readonly kind?: "number" | "wide" | "actions";
  readonly total?: ComponentChildren;
}

/** The title of the column that the rows are sorted by. */
export interface Order {
  readonly by: string;
  readonly isDescending: boolean;
}

type Paging = { readonly cursor?: string; readonly limit: number };

interface Props<Row> {
  /** What the rows are, as in "your links". */
  readonly what: string;
  readonly fetchPage: (paging: Paging) => Promise<Page<Row>>;
  /** A change in one of these goes back to the first page. */
  readonly inputs?: unknown[];
  /** A change in this loads the same page again. */
  readonly pulse?: unknown;
  readonly rowKey: (row: Row) => string;
  /** The first column holds each row's heading. */
  readonly columns: readonly (Column<Row> | false)[];
  readonly empty: ComponentChildren;
  readonly above?: (rows: Row[]) => ComponentChildren;
  readonly count?: number;
  readonly rowsInPage?: number;
  /** The caller does the sorting. */
  readonly sorting?: {
    readonly titles: readonly string[];
    readonly order?: Order;
    readonly onOrder: (order: Order) => void;
  };
}

const TYPING_PAUSE_MILLISECONDS = 250;

/** Pages of a list that is already here. */
export function paginate<Row>(items: readonly Row[]): Props<Row>["fetchPage"] {
  return async ({ cursor = "0", limit }) => {
    const end = Number(cursor) + limit;
    return { items: items.slice(Number(cursor), end), next: end < items.length ? `${end}` : null };
  };
}

export function PagedTable<Row>(props: Props<Row>): VNode {
  const { what, fetchPage, inputs = [], count, rowsInPage = 50 } = props;
  const [trail, setTrail] = useState({ inputs, cursors: [] as string[] });
  const cursors = inputs.every((input, index) => input === trail.inputs[index]) ? trail.cursors : [];
  const cursor = cursors.at(-1);
  const load = useLoad(() => fetchPage({ cursor, limit: rowsInPage }), [cursor, ...inputs], props.pulse);
  const step = (label: string, to: string[] | false): VNode => (
    <button
      type="button"
      aria-disabled={!to}
      onClick={() => to && !load.isLoading && setTrail({ inputs, cursors: to })}
    >
      {label}
    </button>
  );
  return (
    <Loaded load={load} what={what}>
      {({ items, next }) => {
        if (items.length === 0 && cursor === undefined) return props.empty;
        const first = cursors.length * rowsInPage;
        const range = `${withCommas(first + 1)}–${withCommas(first + items.length)}`;
        const position =
          items.length === 0 ? "No more" : count === undefined ? range : `${range} of ${withCommas(count)}`;
        return (
          <div aria-busy={load.isLoading}>
            {props.above?.(items)}
            <Table {...props} rows={items} />
            {(next !== null || cursor !== undefined) && (
              <nav class="pager" aria-label={`Pages of ${what}`}>
                <span role="status">{load.isLoading ? "Loading…" : position}</span>
                {step("Previous", cursor !== undefined && cursors.slice(0, -1))}
                {step("Next", next !== null && [...cursors, next])}
              </nav>
            )}
          </div>
        );
      }}
    </Loaded>
  );
}

function Table<Row>(
  props: Pick<Props<Row>, "what" | "columns" | "rowKey" | "sorting"> & { rows: readonly Row[] },
): VNode {
  const { what, columns, rowKey, rows, sorting } = props;
  const [head, ...rest] = columns.filter((column) => column !== false);

  function showTitle({ title, kind }: Column<Row>): VNode {
    const order = sorting?.order?.by === title ? sorting.order : undefined;
    const isDescending = order ? !order.isDescending : kind === "number";
    const isSortable = sorting?.titles.includes(title);
    return (
      <th key={title} scope="col" class={kind} aria-sort={order && (order.isDescending ? "descending" : "ascending")}>
        {isSortable ? (
          <button type="button" class="sort" onClick={() => sorting?.onOrder({ by: title, isDescending })}>
            {title}
          </button>
        ) : (
          <span class={kind === "actions" ? "unseen" : undefined}>{title}</span>
        )}
      </th>
    );
  }

  return (
    <table class="rows" aria-label={what}>
      <thead>
        <tr>{[head, ...rest].map(showTitle)}</tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={rowKey(row)}>
            <th scope="row">{head.cell(row)}</th>
            {rest.map(({ title, kind, cell }) => (
              <td key={title} class={kind} data-title={title}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
      {head.total !== undefined && (
        <tfoot>
          <tr>
            <th scope="row">{head.total}</th>
            {rest.map(({ title, kind, total }) => (
              <td key={title} class={kind} data-title={title}>
                {total}
              </td>
            ))}
          </tr>
        </tfoot>
      )}
    </table>
  );
}

/** Calls `onSearch` once the typing pauses, with undefined for nothing. */
export function Search({ label, onSearch }: { label: string; onSearch: (text: string | undefined) => void }): VNode {
  const [text, setText] = useState("");
  useEffect(() => {
    const timer = setTimeout(() => onSearch(text.trim() || undefined), TYPING_PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [text]);
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      maxLength={limits.idLength}
      value={text}
      onInput={(event) => setText(event.currentTarget.value)}
    />
  );
}
