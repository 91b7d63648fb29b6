/** A timer can fire a moment early, and a gate must already be due. */
const LATE_MILLISECONDS = 2;

/** Does the work now, and then at each whole multiple of the period. Gives the function that stops it. */
export function repeatEvery(milliseconds: number, work: () => Promise<unknown>): () => void {
  let timer: NodeJS.Timeout | undefined;
  let isStopped = false;
  async function repeat(): Promise<void> {
    await work();
    if (!isStopped) timer = setTimeout(repeat, milliseconds - (Date.now() % milliseconds) + LATE_MILLISECONDS);
  }
  void repeat();
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
