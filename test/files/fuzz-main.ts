// NODE_OPTIONS=--max-old-space-size=200 node scripts/run.mjs test/files/fuzz-main.ts FIRST_SEED COUNT
import { mutate, readEveryWay } from "./fuzz.ts";

const MOST_SECONDS = 1;
const [first = 1, count = 20_000] = process.argv.slice(2).map(Number);

for (let seed = first; seed < first + count; seed++) {
  const file = mutate(seed);
  const before = process.cpuUsage();
  const error = await readEveryWay(file).then(
    () => undefined,
    (thrown) => thrown,
  );
  const seconds = process.cpuUsage(before).user / 1e6;
  if (error === undefined && seconds <= MOST_SECONDS) continue;
  console.log(`seed ${seed}, ${seconds} s:`, error?.stack ?? "too slow");
  process.exitCode = 1;
}
console.log(`${count} files, in at most ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`);
