import { expect, test } from "vitest";
import { gateAfter, lastGateBy } from "../../lib/service/markets/gate-times.ts";

const AMSTERDAM = "Europe/Amsterdam";

function gatesFrom(schedule, start, count) {
  let time = Date.parse(start);
  return Array.from({ length: count }, () => {
    time = gateAfter(schedule, time);
    return new Date(time).toISOString().slice(5, 16);
  });
}

test.each([
  [{ every: "15m" }, "2030-03-30T23:50:00Z", ["03-31T00:00", "03-31T00:15"]],
  [{ cron: "0 6 * * MON-FRI" }, "2030-05-03T06:00:00Z", ["05-06T06:00", "05-07T06:00"]],
  [{ cron: "0 6 * * *", timeZone: AMSTERDAM }, "2030-03-30T00:00:00Z", ["03-30T05:00", "03-31T04:00"]],
  // The clocks skip this time in March, and show it twice in October. There is one gate on each day.
  [{ cron: "30 2 * * *", timeZone: AMSTERDAM }, "2030-03-30T12:00:00Z", ["03-31T01:00", "04-01T00:30"]],
  [{ cron: "30 2 * * *", timeZone: AMSTERDAM }, "2030-10-26T12:00:00Z", ["10-27T00:30", "10-28T01:30"]],
])("%j from %s", (schedule, start, gates) => {
  expect(gatesFrom(schedule, start, gates.length)).toEqual(gates);
});

test.each(["2030-03-30T23:00:00Z", "2030-10-26T23:00:00Z"])("around %s the next gate is ahead, and near", (start) => {
  for (let minute = 0; minute < 240; minute += 7) {
    const time = Date.parse(start) + minute * 60_000 + 1;
    const wait = gateAfter({ cron: "*/20 * * * *", timeZone: AMSTERDAM }, time) - time;
    expect(wait).toBeGreaterThan(0);
    expect(wait).toBeLessThan(80 * 60_000);
  }
});

test.each([{ every: "7h" }, { cron: "0,1 6 * * MON", timeZone: AMSTERDAM }])(
  "the last missed gate of %j",
  (schedule) => {
    const gates = [gateAfter(schedule, Date.parse("2030-10-01T00:00:00Z"))];
    while (gates.length < 12) gates.push(gateAfter(schedule, gates.at(-1)));
    for (let index = 1; index < gates.length; index++) {
      expect(lastGateBy(schedule, gates[0], gates[index])).toBe(gates[index]);
      expect(lastGateBy(schedule, gates[0], gates[index] - 1)).toBe(gates[index - 1]);
    }
  },
);
