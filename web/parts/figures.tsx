import type { ComponentChildren, VNode } from "preact";
import { formatAmount, sentenceCase, toNumber } from "../format.ts";

export function Amount({ value }: { value: string | null }): VNode {
  if (value === null) return <span class="muted">none</span>;
  return <span title={value.slice(0, 80)}>{formatAmount(value)}</span>;
}

/** What was allocated, against what was offered. The figures stand beside it, so a screen reader passes it by. */
export function Meter({ got, offered }: { got: string; offered: string | null }): VNode {
  const whole = toNumber(offered);
  const isOpenEnded = !Number.isFinite(whole);
  const share = isOpenEnded ? Math.sign(toNumber(got)) / 2 : toNumber(got) / whole || 0;
  return (
    <span class={`meter${isOpenEnded ? " open-ended" : whole > 0 ? " offered" : ""}`} aria-hidden="true">
      <span style={{ width: `${100 * share}%` }} />
    </span>
  );
}

/** A link with its ends, or a node with its kind. */
export function Name({ of }: { of: { kind: string; id: string; from?: string; to?: string } }): VNode {
  return (
    <>
      <bdi>{of.id}</bdi>
      <small>
        {of.kind === "link" ? (
          <>
            <bdi>{of.from}</bdi> → <bdi>{of.to}</bdi>
          </>
        ) : (
          sentenceCase(of.kind)
        )}
      </small>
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
