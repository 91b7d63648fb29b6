import type { ComponentChildren, VNode } from "preact";
import { sentenceCase } from "../format.ts";
import { type Load, useAction } from "../hooks.ts";
import { describeError } from "../wording.ts";

export function Waiting({ children }: { children: ComponentChildren }): VNode {
  return (
    <p class="waiting" role="status">
      {children}
    </p>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children}
    </div>
  );
}

export function ErrorNotice({
  title,
  error,
  retry,
}: {
  title: string;
  error?: Error;
  retry?: () => void;
}): VNode | null {
  if (error === undefined) return null;
  return (
    <div class="notice bad" role="alert">
      <strong>{error.name === "Rejection" ? "The check failed, so nothing is shown" : title}</strong>
      {describeError(error)
        .split("\n")
        .map((line) => (
          <p key={line}>{sentenceCase(line)}</p>
        ))}
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

/** Warnings: assumptions that were made, and likely mistakes. */
export function Notes({ notes = [] }: { notes?: readonly string[] }): VNode | null {
  if (notes.length === 0) return null;
  return (
    <div class="notice warning notes" role="status">
      {notes.map((note) => (
        <p key={note}>{sentenceCase(note)}</p>
      ))}
    </div>
  );
}

/** `what` finishes "Loading …". */
export function Loaded<T>(props: {
  load: Load<T>;
  what: string;
  children: (value: T) => ComponentChildren;
}): ComponentChildren {
  const { value, error, isLoading, reload } = props.load;
  if (error && !isLoading) return <ErrorNotice title={`Could not load ${props.what}`} error={error} retry={reload} />;
  return value === undefined || error ? <Waiting>Loading {props.what}…</Waiting> : props.children(value);
}

export type Tone = "good" | "full" | "cut" | "bad" | "plain";

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Checked({ witness, children }: { witness: unknown; children: ComponentChildren }): VNode {
  return (
    <p class="checked">
      <strong>Proof checked in this browser.</strong> {children}
      {witness !== undefined && " Your witness has countersigned the whole round."}
    </p>
  );
}

/** Why the control beside it failed. */
export function InlineError({ error }: { error: Error | undefined }): VNode | null {
  if (error === undefined) return null;
  return (
    <span class="fault" role="alert">
      {sentenceCase(describeError(error))}
    </span>
  );
}

interface ActionProps {
  readonly work: () => Promise<unknown>;
  /** For a screen reader, where the button's own words do not say which row it is for. */
  readonly label?: string;
  readonly isLink?: boolean;
  readonly children: ComponentChildren;
}

/** A button that shows that it is busy, and why it failed. */
export function ActionButton({ work, label, isLink, children }: ActionProps): VNode {
  const { isBusy, error, run } = useAction();
  return (
    <>
      <button
        type="button"
        class={isLink ? "as-link" : undefined}
        aria-label={label}
        aria-disabled={isBusy}
        onClick={() => run(work)}
      >
        {children}
      </button>
      <InlineError error={error} />
    </>
  );
}
