/** The folder of the built package: the bundler puts every chunk of the command directly in it. */
export const BUILT = new URL(".", import.meta.url);

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** After a signal the process ends within this time, whatever is stuck. */
const TIDYING_MILLISECONDS = 20_000;

/** Gives the signal that asks this process to stop, so that it can tidy up first. */
export function stopSignal(): Promise<NodeJS.Signals> {
  // `npm start` passes on the Ctrl-C that the terminal has already sent, so a second signal is no call to hurry.
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) {
      process.on(signal, () => {
        setTimeout(() => process.exit(), TIDYING_MILLISECONDS).unref();
        resolve(signal);
      });
    }
  });
}
