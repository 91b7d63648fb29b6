import type { ComponentChildren, VNode } from "preact";
import { listTerms, type RowKind, type Terms } from "../../lib/market/fields.ts";
import { formatAmount, formatTime, sentenceCase, toNumber } from "../format.ts";

export function Amount({ value }: { value: string | null }): VNode {
  if (value === null) return <span class="muted">none</span>;
  return <span title={value.slice(0, 80)}>{formatAmount(value)}</span>;
}

/** What was allocated, with a bar that sets it against what was offered. */
export function Metered({ got, offered }: { got: string; offered: string | null }): VNode {
  const whole = toNumber(offered);
  const isOpenEnded = !Number.isFinite(whole);
  const share = isOpenEnded ? Math.sign(toNumber(got)) / 2 : toNumber(got) / whole || 0;
  return (
    <strong class="metered">
      <span class={`meter${isOpenEnded ? " open-ended" : whole > 0 ? " offered" : ""}`} aria-hidden="true">
        <span style={{ width: `${100 * share}%` }} />
      </span>
      <Amount value={got} />
    </strong>
  );
}

interface Named extends Terms {
  readonly kind: RowKind;
  readonly id: string;
  readonly from?: string;
  readonly to?: string;
  readonly reversed?: boolean;
}

/** A node with its kind, or a link with its ends, and then its terms. With `flows`, the ends follow the flow. */
export function Name({ of, flows }: { of: Named; flows?: boolean }): VNode {
  const [start, end] = of.reversed ? [of.to, of.from] : [of.from, of.to];
  const terms = listTerms(of.kind).map(({ name, type, title }) => {
    const value = of[name];
    if (!value) return false;
    // Without a flow, the arrow shows that a link is two-way.
    if (name === "twoWay") return flows && (of.reversed ? "two-way, reversed" : "two-way");
    return type === "flag" ? title : `${title} ${type === "number" ? formatAmount(`${value}`) : value}`;
  });
  return (
    <>
      <bdi>{of.id}</bdi>
      <small>
        {of.kind === "link" ? (
          <>
            <bdi>{start}</bdi> {of.twoWay && !flows ? "⇄" : "→"} <bdi>{end}</bdi>
          </>
        ) : (
          sentenceCase(of.kind)
        )}
        {terms.filter(Boolean).map((term) => ` · ${term}`)}
      </small>
    </>
  );
}

export function Period({ effectiveAt, expiresAt }: { effectiveAt?: string; expiresAt?: string | null }): VNode {
  return (
    <>
      From {effectiveAt ? formatTime(effectiveAt) : "now"}
      {expiresAt ? ` until ${formatTime(expiresAt)}` : ", with no end"}
    </>
  );
}

export function Stats({
  stats,
}: {
  stats: readonly (readonly [name: string, value: ComponentChildren, detail?: string])[];
}): VNode {
  return (
    <dl class="stats">
      {stats.map(([name, value, detail]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            {value} <small>{detail}</small>
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Card(props: { title: string; tools?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <section class="card">
      <header>
        <h2>{props.title}</h2>
        <div class="tools">{props.tools}</div>
      </header>
      {props.children}
    </section>
  );
}
