import type { Jobs } from "./worker.ts";

type Outcome<Job extends keyof Jobs> = Promise<Awaited<ReturnType<Jobs[Job]>>>;

/** Runs a job in a worker, which keeps its state between jobs. */
export type Background = <Job extends keyof Jobs>(job: Job, ...inputs: Parameters<Jobs[Job]>) => Outcome<Job>;

/** Aborting the signal ends the worker, and frees its memory. */
export function startBackground(signal: AbortSignal): Background {
  signal.throwIfAborted();
  const worker = new Worker("worker.js", { type: "module" });
  const ended = new Promise<never>((_, reject) => {
    worker.onerror = () => reject(new Error("a part of this page could not be loaded; reload it"));
    signal.addEventListener("abort", () => reject(signal.reason));
  });
  ended.catch(() => worker.terminate());
  return (job, ...inputs) => {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage({ job, inputs }, [port2]);
    const answered = new Promise<never>((resolve, reject) => {
      port1.onmessage = ({ data }) =>
        data.error ? reject(Object.assign(new Error(), data.error)) : resolve(data.value);
    });
    return Promise.race([answered, ended]).finally(() => port1.close());
  };
}

/** One job in a worker of its own. */
export function inBackground<Job extends keyof Jobs>(
  signal: AbortSignal,
  job: Job,
  ...inputs: Parameters<Jobs[Job]>
): Outcome<Job> {
  const done = new AbortController();
  return startBackground(AbortSignal.any([signal, done.signal]))(job, ...inputs).finally(() => done.abort());
}
