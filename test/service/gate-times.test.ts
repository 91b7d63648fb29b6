import { expect, test } from "vitest";
import { checkSchedule, gateAfter, lastGateBy } from "../../lib/service/markets/gate-times.ts";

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

test.each([
  ["2027-03-27T23:30:00Z", "03-28T01:00"],
  ["2027-10-31T00:40:00Z", "10-31T13:00"],
])("twice a day in Amsterdam, the gate after %s is %s", (start, gate) => {
  expect(gatesFrom({ cron: "0 2,14 * * *", timeZone: AMSTERDAM }, start, 1)).toEqual([gate]);
});

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const PATTERNS = [
  ["0 2,14 * * *", ({ hour, minute }) => minute === 0 && (hour === 2 || hour === 14)],
  ["30 2 * * *", ({ hour, minute }) => hour === 2 && minute === 30],
  ["15,45 0-3 * * *", ({ hour, minute }) => hour <= 3 && minute % 30 === 15],
  ["*/20 * * * *", ({ minute }) => minute % 20 === 0],
  ["0 0 * * *", ({ hour, minute }) => hour === 0 && minute === 0],
  ["59 23 * * *", ({ hour, minute }) => hour === 23 && minute === 59],
  ["10 1,2,3 * * SUN", ({ hour, minute, weekday }) => weekday === 0 && hour >= 1 && hour <= 3 && minute === 10],
  ["0 */2 ? * 1,7 *", ({ hour, minute, weekday }) => weekday % 6 === 0 && hour % 2 === 0 && minute === 0],
];

// Changes of an hour, half an hour and two hours, at midnight, on both sides of the date line, and none.
test.each([
  [AMSTERDAM, "2027-03-28", "2027-10-31"],
  ["America/New_York", "2027-03-14", "2027-11-07"],
  ["America/Santiago", "2027-04-04", "2027-09-05"],
  ["America/Havana", "2027-03-14", "2027-11-07"],
  ["Australia/Lord_Howe", "2027-04-04", "2027-10-03"],
  ["Pacific/Chatham", "2027-04-04", "2027-09-26"],
  ["Antarctica/Troll", "2027-03-28", "2027-10-31"],
  ["Asia/Kathmandu", "2027-02-28"],
])("in %s the gates are those of a clock that is watched minute by minute", (timeZone, ...days) => {
  const format = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" });
  for (const day of days) {
    const times = Array.from({ length: 3 * 1440 }, (_, minute) => Date.parse(day) - 1.5 * DAY + minute * MINUTE);
    const readings = times.map((time) => Date.parse(`${format.format(time).replace(" ", "T")}Z`));
    for (const [cron, matches] of PATTERNS) {
      const gates = [];
      let highest = readings[0];
      for (const [index, time] of times.entries()) {
        while (highest < readings[index]) {
          highest += MINUTE;
          const wall = new Date(highest);
          const isMatch = matches({
            hour: wall.getUTCHours(),
            minute: wall.getUTCMinutes(),
            weekday: wall.getUTCDay(),
          });
          if (isMatch && gates.at(-1) !== time) gates.push(time);
        }
      }
      expect(gates.length).toBeGreaterThan(0);
      const starts = [...gates, ...gates.map((gate) => gate - 1), ...times.filter((_, index) => index % 29 === 0)];
      const expected = starts
        .filter((start) => start < gates.at(-1))
        .map((start) => [start, gates.find((gate) => gate > start)]);
      expect(
        expected.map(([start]) => [start, gateAfter({ cron, timeZone }, start)]),
        `${cron} ${day}`,
      ).toEqual(expected);
    }
  }
});

test.each([
  ["0 6 * * ? *", ["05-02T06:00", "05-03T06:00"]],
  ["cron(0 6 * * ? *)", ["05-02T06:00", "05-03T06:00"]],
  ["0 6 ? * 2-6 *", ["05-02T06:00", "05-03T06:00", "05-06T06:00"]],
  ["0 6 ? * MON *", ["05-06T06:00"]],
  ["0/30 8 ? * 1 *", ["05-05T08:00", "05-05T08:30", "05-12T08:00"]],
  ["15 10 ? * 6L 2030", ["05-31T10:15", "06-28T10:15"]],
  ["0 8 ? * 3#2 *", ["05-14T08:00"]],
  ["0 8 L * ? *", ["05-31T08:00", "06-30T08:00"]],
  // These are not EventBridge's: the first field is the second.
  ["0 0 6 * * ?", ["05-02T06:00"]],
  ["0 6 * * * *", ["05-01T07:06", "05-01T08:06"]],
])("%s is read as those who write it mean it", (cron, gates) => {
  expect(gatesFrom({ cron }, "2030-05-01T07:00:00Z", gates.length)).toEqual(gates);
});

test.each([
  ["15m", "15m"],
  ["60m", "60m"],
  ["15 minutes", "15m"],
  [" Every 15 Min ", "15m"],
  ["every hour", "1h"],
  ["daily", "1d"],
  ["1h 30m", "90m"],
  ["1.5 hours", "90m"],
  ["rate(5 minutes)", "5m"],
  ["2 weeks", "14d"],
])("the interval %j is %s", (every, short) => {
  expect(checkSchedule({ every }, 0)).toEqual({ every: short });
});

test.each(["15", "1 month", "1M", "0.5s", "0 minutes", "-5m", "m", "", "1,5 hours", "15 minutes ago"])(
  "%j is no interval",
  (every) => {
    expect(() => checkSchedule({ every }, 0)).toThrow(/is not an interval/);
  },
);
