import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Bottleneck } from "../../lib/analysis/bottlenecks.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { formatAmount, toNumber } from "../format.ts";
import type { CheckedRound } from "../jobs.ts";
import type { Focus } from "./focus.ts";

/** The links that the same nodes cut, at one level or at several. */
interface Entry {
  readonly name: string;
  readonly cause: string;
  readonly links: number[];
}

const SHOWN_AT_A_TIME = 5;

function wordsFor({ side, limit, suppliers, demanders }: Bottleneck): Omit<Entry, "links"> {
  const { count, ids } = side === "supply" ? suppliers : demanders;
  const atPeak = side === "supply" ? "Supply runs out" : "Demand is met";
  return {
    name: count > ids.length ? `${ids[0]} and ${withCommas(count - 1)} others` : ids.join(", "),
    cause: limit === "share" ? `Fair share of ${side} is reached` : atPeak,
  };
}

/** Those that cut the most links come first. */
function listEntries({ list, ofLink }: CheckedRound["bottlenecks"]): Entry[] {
  const byWords = new Map<string, Entry>();
  const entries = list.map(wordsFor).map((words) => {
    const key = `${words.cause}: ${words.name}`;
    if (!byWords.has(key)) byWords.set(key, { ...words, links: [] });
    return byWords.get(key) as Entry;
  });
  for (const [link, bottleneck] of ofLink.entries()) entries[bottleneck]?.links.push(link);
  return [...byWords.values()].sort((a, b) => b.links.length - a.links.length);
}

export function BottleneckList({
  result,
  bottlenecks,
  onFocus,
}: CheckedRound & { onFocus: (focus: Focus) => void }): VNode {
  const [count, setCount] = useState(SHOWN_AT_A_TIME);
  const entries = useMemo(() => listEntries(bottlenecks), [bottlenecks]);

  function item({ name, cause, links }: Entry): VNode {
    const shares = [...new Set(links.map((link) => result.links[link].allocation))].sort(
      (a, b) => toNumber(a) - toNumber(b),
    );
    const range = [...new Set([shares[0], shares[shares.length - 1]])].map(formatAmount).join(" to ");
    const focus = (): void => {
      const members = new Set(links);
      onFocus({ label: `the links cut at ${name}`, hasLink: (link) => members.has(link) });
    };
    return (
      <li key={links[0]}>
        <button type="button" onClick={focus}>
          <bdi>{name}</bdi>
          <small>{cause}</small>
          <small>
            {counted(links.length, "link")} held at {withUnit(range, result.unit)}
          </small>
        </button>
      </li>
    );
  }

  return (
    <section class="bottlenecks">
      <h3>Bottlenecks</h3>
      {entries.length === 0 ? (
        <p class="muted">None: no link has to share.</p>
      ) : (
        <ul>{entries.slice(0, count).map(item)}</ul>
      )}
      {count < entries.length && (
        <button type="button" class="as-link" onClick={() => setCount(count + SHOWN_AT_A_TIME)}>
          Show more of the {withCommas(entries.length)}
        </button>
      )}
    </section>
  );
}
