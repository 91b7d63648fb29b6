import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { withCommas } from "../../lib/support/text.ts";
import type { BottleneckEntry } from "./bottlenecks.ts";
import type { Focus } from "./focus.ts";

const SHOWN_AT_A_TIME = 5;

export function BottleneckList({
  entries,
  onFocus,
}: {
  entries: readonly BottleneckEntry[];
  onFocus: (focus: Focus) => void;
}): VNode {
  const [count, setCount] = useState(SHOWN_AT_A_TIME);
  const showEntry = (entry: BottleneckEntry): VNode => (
    <li key={entry}>
      <button type="button" onClick={() => onFocus(entry)}>
        <bdi>{entry.name}</bdi>
        <small>{entry.cause}</small>
        <small>{entry.effect}</small>
      </button>
    </li>
  );
  return (
    <section class="bottlenecks">
      <h3>Bottlenecks</h3>
      {entries.length === 0 ? (
        <p class="muted">None: no link holds anything back.</p>
      ) : (
        <ul>{entries.slice(0, count).map(showEntry)}</ul>
      )}
      {count < entries.length && (
        <button type="button" class="as-link" onClick={() => setCount(count + SHOWN_AT_A_TIME)}>
          Show more of the {withCommas(entries.length)}
        </button>
      )}
    </section>
  );
}
