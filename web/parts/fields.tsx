import type { ComponentProps, VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { TIME_ZONE } from "../format.ts";
import { ActionButton } from "./states.tsx";

interface FieldProps {
  readonly label: string;
  readonly value: string | null | undefined;
  readonly onChange: (value: string) => void;
}

/** A `lazy` field reports a change only when it loses the focus. */
export function TextField({
  label,
  value,
  onChange,
  hint,
  lazy,
}: FieldProps & { hint?: string; lazy?: boolean }): VNode {
  const tell = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => onChange(currentTarget.value);
  return (
    <label>
      {label}
      <input
        placeholder={hint}
        {...(lazy ? { defaultValue: value ?? "", onChange: tell } : { value: value ?? "", onInput: tell })}
      />
    </label>
  );
}

export function TimeField({
  label,
  ...input
}: { label: string } & Pick<ComponentProps<"input">, "name" | "value" | "disabled" | "onChange">): VNode {
  return (
    <label>
      {label} ({TIME_ZONE})
      <input type="datetime-local" max="9999-12-31T23:59" {...input} />
    </label>
  );
}

export type Choices = readonly (readonly [value: string, words: string])[];

/** `compact` hides the label from all but screen readers. */
export function Choice({
  label,
  value,
  onChange,
  choices,
  compact,
}: FieldProps & { choices: Choices; compact?: boolean }): VNode {
  const id = useId();
  return (
    <div class="choice">
      <label for={id} class={compact ? "unseen" : undefined}>
        {label}
      </label>
      <select id={id} value={value ?? ""} onChange={(event) => onChange(event.currentTarget.value)}>
        {choices.map(([choice, words]) => (
          <option key={choice} value={choice}>
            {words}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Tick({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}): VNode {
  return (
    <label class="tick">
      <input type="checkbox" checked={checked} onChange={() => onChange(!checked)} />
      {label}
    </label>
  );
}

export function Copyable({ label, text }: { label: string; text: string }): VNode {
  const [isCopied, setCopied] = useState(false);
  async function copy(): Promise<void> {
    // A page that is served over plain HTTP has no clipboard.
    if (!navigator.clipboard) throw new Error("select the text, and copy it by hand");
    await navigator.clipboard.writeText(text);
    setCopied(true);
  }
  return (
    <div class="copyable">
      <label>
        {label}
        <input readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
      </label>
      <ActionButton work={copy}>
        {isCopied ? "Copied" : "Copy"} <span class="unseen">{label}</span>
      </ActionButton>
    </div>
  );
}
