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

/** A new title starts a new step. The element stays open across steps, so closing it still restores the focus. */
export function Dialog(props: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const onClose = useRef(props.onClose);
  onClose.current = props.onClose;
  const isOpen = useRef(false);
  useLayoutEffect(() => {
    const element = dialog.current as HTMLDialogElement;
    if (!element.open) element.showModal();
    isOpen.current = true;
    (element.querySelector<HTMLElement>("[autofocus]") ?? element.querySelector("h2"))?.focus();
  }, [props.title]);
  // Calls `onClose` at once. The browser's close event comes later, and could close a dialog opened since.
  const close = (): void => {
    if (!isOpen.current || dialog.current === null) return;
    isOpen.current = false;
    dialog.current.close();
    onClose.current();
  };
  const closeUnlessBusy = (event: Event): void => {
    if (dialog.current?.querySelector("form")?.ariaBusy === "true") event.preventDefault();
    else close();
  };
  return (
    <dialog
      ref={dialog}
      class={props.isWide ? "wide" : undefined}
      aria-labelledby={titleId}
      onClose={close}
      onCancel={closeUnlessBusy}
    >
      <Step key={props.title} {...props} titleId={titleId} close={close} />
    </dialog>
  );
}

function Step({
  title,
  titleId,
  confirm,
  onBack,
  close,
  children,
}: Props & { titleId: string; close: () => void }): VNode {
  const { isBusy, error, run } = useAction();
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    if (confirm?.isBlocked) return;
    run(async () => {
      await confirm?.work(new FormData(event.target as HTMLFormElement));
      if (!confirm?.staysOpen) close();
    });
  }
  return (
    <form onSubmit={submit} aria-busy={isBusy}>
      <h2 id={titleId} tabIndex={-1}>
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
  );
}
