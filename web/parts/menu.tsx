import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";

function keepOnScreen({ currentTarget: details }: { currentTarget: HTMLDetailsElement }): void {
  details.classList.toggle("opens-right", details.getBoundingClientRect().right < innerWidth * 0.7);
}

/** A drop-down menu of buttons. It closes on Escape, on any click, and when the focus moves on. */
export function Menu({ title, children }: { title: string; children: ComponentChildren }): VNode {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const details = menu.current as HTMLDetailsElement;
    const summary = details.firstElementChild as HTMLElement;
    const close = (): void => {
      if (details.contains(document.activeElement)) summary.focus();
      details.open = false;
    };
    const listening = new AbortController();
    const { signal } = listening;
    // Close before the button's handler runs, so that a dialog opened by it later returns the focus to the menu.
    addEventListener("click", ({ target }) => summary.contains(target as Node) || close(), { signal, capture: true });
    addEventListener("keydown", ({ key }) => key === "Escape" && close(), { signal });
    addEventListener("focusin", ({ target }) => details.contains(target as Node) || close(), { signal });
    return () => listening.abort();
  }, []);
  return (
    <details class="menu" ref={menu} onToggle={keepOnScreen}>
      <summary>{title}</summary>
      <div>{children}</div>
    </details>
  );
}
