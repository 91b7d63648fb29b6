import type { VNode } from "preact";
import { useId } from "preact/hooks";
import { AMOUNT_NAMES, type Entry, type Holding, readTyped } from "../../holdings.ts";

interface Props {
  readonly holding: Holding;
  readonly entry: Entry | undefined;
  readonly onEdit: (text: string) => void;
  /** Given the lines of a paste that holds more than one cell. */
  readonly onPaste: (lines: string[]) => void;
  readonly onEnter: () => void;
}

/** A field for a new amount, which takes the arrow keys and a paste as a spreadsheet's cell does. */
export function Editor({ holding, entry, onEdit, onPaste, onEnter }: Props): VNode {
  const faultId = useId();
  const text = entry?.typed ?? "";
  const fault = entry && readTyped(holding.kind, text, entry.mark).fault;

  function move(event: KeyboardEvent): void {
    const row = (event.target as HTMLElement).closest("tr");
    if (event.key === "ArrowDown") row?.nextElementSibling?.querySelector("input")?.focus();
    else if (event.key === "ArrowUp") row?.previousElementSibling?.querySelector("input")?.focus();
    else if (event.key === "Enter") onEnter();
    else return;
    event.preventDefault();
  }

  // The browser would join the cells with spaces, which read as thousands separators.
  function paste(event: ClipboardEvent): void {
    const pasted = event.clipboardData?.getData("text/plain").trimEnd() ?? "";
    if (!/[\t\r\n]/.test(pasted)) return;
    event.preventDefault();
    onPaste(pasted.split(/\r\n|[\r\n]/));
  }

  return (
    <>
      <input
        class={text === "" ? "amount" : "amount edited"}
        aria-label={`New ${AMOUNT_NAMES[holding.kind]} of ${holding.id}`}
        aria-invalid={fault !== undefined}
        aria-describedby={fault && faultId}
        autocomplete="off"
        inputMode="decimal"
        value={text}
        onInput={(event) => onEdit(event.currentTarget.value)}
        onKeyDown={move}
        onPaste={paste}
      />
      {fault && (
        <small id={faultId} class="fault">
          {fault}
        </small>
      )}
    </>
  );
}
