import type { RefObject } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";

export interface Load<T> {
  /** The last answer. It stays while the next one loads. */
  readonly value?: T;
  readonly error?: Error;
  readonly isLoading: boolean;
  reload(): void;
}

/** Loads whenever an input changes. A change of `pulse` reloads without `isLoading`, unless a load is under way. */
export function useLoad<T>(load: (signal: AbortSignal) => Promise<T>, inputs: unknown[], pulse?: unknown): Load<T> {
  const [state, setState] = useState<Omit<Load<T>, "reload">>({ isLoading: true });
  const running = useRef<AbortController | undefined>(undefined);

  async function start(): Promise<void> {
    running.current?.abort();
    running.current = new AbortController();
    const { signal } = running.current;
    const outcome = await load(signal).then(
      (value) => ({ value, error: undefined }),
      (error: Error) => ({ error }),
    );
    if (signal.aborted) return;
    running.current = undefined;
    setState((old) => ({ ...old, ...outcome, isLoading: false }));
  }

  function reload(): void {
    setState((old) => ({ ...old, isLoading: true }));
    start();
  }

  useEffect(() => {
    reload();
    return () => running.current?.abort();
  }, inputs);
  useEffect(() => {
    if (running.current === undefined) start();
  }, [pulse]);
  return { ...state, reload };
}

/** A signal that aborts when an input changes, or the component unmounts. */
export function useLifetime(inputs: unknown[]): AbortSignal {
  const controller = useMemo(() => new AbortController(), inputs);
  useEffect(() => () => controller.abort(), [controller]);
  return controller.signal;
}

export interface Action {
  readonly isBusy: boolean;
  readonly error?: Error;
  /** Does the work, unless some is under way. */
  run(work: () => Promise<unknown>): Promise<void>;
  /** Forgets the last failure. */
  dismiss(): void;
}

export function useAction(): Action {
  const [state, setState] = useState<Pick<Action, "isBusy" | "error">>({ isBusy: false });
  const isBusy = useRef(false);
  async function run(work: () => Promise<unknown>): Promise<void> {
    if (isBusy.current) return;
    isBusy.current = true;
    setState({ isBusy: true });
    const error = await work().then(
      () => undefined,
      (thrown: Error) => thrown,
    );
    isBusy.current = false;
    setState({ isBusy: false, error });
  }
  return { ...state, run, dismiss: () => setState({ isBusy: isBusy.current }) };
}

/** The time, renewed at an interval while the tab can be seen. */
export function useTick(milliseconds: number): number {
  const [now, setNow] = useState(Date.now());
  useEffect(() => {
    const tick = (): void => void (document.hidden || setNow(Date.now()));
    const timer = setInterval(tick, milliseconds);
    document.addEventListener("visibilitychange", tick);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", tick);
    };
  }, [milliseconds]);
  return now;
}

/** An element's size, which is 0 until it is laid out. */
export function useSize(element: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) }),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return size;
}

/** A canvas does not follow the style sheet, so it is drawn again when this changes. */
export function useColourScheme(): "light" | "dark" {
  const [query] = useState(() => matchMedia("(prefers-color-scheme: dark)"));
  const [isDark, setDark] = useState(query.matches);
  useEffect(() => {
    const follow = (): void => setDark(query.matches);
    query.addEventListener("change", follow);
    return () => query.removeEventListener("change", follow);
  }, []);
  return isDark ? "dark" : "light";
}

/** One of the style sheet's colours, in a form that a canvas takes. */
export function readColour(name: string): string {
  const probe = document.body.appendChild(document.createElement("span"));
  probe.style.color = `var(--${name})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}
