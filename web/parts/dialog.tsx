import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { useAction } from "../hooks.ts";
import { ErrorNotice } from "./states.tsx";

interface Props {
  readonly title: string;
  /** Without it the dialog only informs. */
  readonly confirm?: {
    readonly label: string;
    readonly work: (form: FormData) => Promise<unknown>;
    readonly isBlocked?: boolean;
    /** Whether another step follows. If not, the dialog closes once the work succeeds. */
    readonly staysOpen?: boolean;
  };
  /** What "Back" does in place of closing. */
  readonly onBack?: () => void;
  readonly isWide?: boolean;
  readonly onClose: () => void;
  readonly children: ComponentChildren;
}

export function Dialog({ title, confirm, onBack, isWide, onClose, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const { isBusy, error, run } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (confirm?.isBlocked) return;
    run(async () => {
      await confirm?.work(new FormData(event.target as HTMLFormElement));
      if (!confirm?.staysOpen) close();
    });
  };
  return (
    <dialog
      ref={dialog}
      class={isWide ? "wide" : undefined}
      aria-labelledby={titleId}
      onClose={onClose}
      onCancel={(event) => isBusy && event.preventDefault()}
    >
      <form onSubmit={submit}>
        <h2 id={titleId} tabIndex={-1} autofocus>
          {title}
        </h2>
        {children}
        <footer>
          <ErrorNotice title="That did not go through" error={error} />
          <button type="button" disabled={isBusy} onClick={onBack ?? close}>
            {confirm ? "Back" : "Done"}
          </button>
          {confirm && (
            <button type="submit" class="primary" aria-disabled={isBusy || confirm.isBlocked}>
              {isBusy ? "Working…" : confirm.label}
            </button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
