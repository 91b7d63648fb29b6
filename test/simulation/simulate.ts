import { limits } from "../../lib/limits.ts";
import { MINUTE } from "./clock.ts";
import { Cloud } from "./cloud.ts";
import { damageUntil } from "./damage.ts";
import { Market } from "./market.ts";
import { checkPromises } from "./model/index.ts";
import { Broken } from "./model/promise.ts";
import { readRowAmount } from "./shapes.ts";
import { liveUntil } from "./users.ts";

const STORM = 3 * MINUTE;
/** How long the service may take to publish what waits, once the faults have ended. */
const RECOVERY = 15 * MINUTE;
const SCHEDULES = [{ every: "1m" }, { every: "2m" }, { cron: "* * * * *", timeZone: "Europe/Zurich" }, undefined];

// So that a few plans reach the bound on what one operator may leave standing.
limits.standingRows = { ...limits.standingRows, least: 16, perRow: 0 };

/** One whole run: calm, then faults, then calm. It throws, with its seed, if a promise is broken. */
export async function simulate(seed, tamper) {
  const cloud = new Cloud(seed, tamper);
  try {
    return { cloud, ...(await cloud.clock.run(() => story(cloud), 120 * MINUTE)) };
  } catch (cause) {
    const message = `Seed ${seed}: ${cloud.misuses[0] ?? cause.message}\nTo see it again: npm run simulate -- --seed ${seed}`;
    throw Object.assign(new Error(message, { cause }), { cloud });
  }
}

async function story(cloud) {
  const { clock, faults, random } = cloud;
  const markets = [];
  for (const id of random.next() < 0.15 ? ["rhine", "danube"] : ["rhine"]) {
    markets.push(await new Market(cloud, id).open(random.pick(SCHEDULES)));
  }
  faults.begin();
  clock.after(STORM, () => faults.end());
  const end = clock.now + STORM;
  await Promise.all([damageUntil(cloud, end), ...markets.map((market) => liveUntil(market, end))]);

  const totals = { rounds: 0, reports: 0 };
  const outcomes = await Promise.all(markets.map(async (market) => readOutcome(market, await recover(market))));
  for (const [index, market] of markets.entries()) {
    const outcome = outcomes[index];
    const accepted = checkPromises(market, outcome);
    checkLogs(market);
    countWhatCameAbout(market, outcome);
    totals.rounds += outcome.rounds.filter(({ result }) => result).length;
    totals.reports += accepted.length;
  }
  if (cloud.misuses.length > 0) throw new Broken(cloud.misuses[0]);
  return totals;
}

/** With no help but a redrive of the dead letters, every round must end, and the schedule must go on. */
async function recover(market) {
  const { cloud, clock } = market;
  const [start, { schedule }] = [clock.now, market.editions[0].market];
  let [isAsked, isPaused, roundsAtStart] = [false, false, undefined];
  while (clock.now < start + RECOVERY) {
    cloud.resources.queue.redrive();
    await clock.sleep(MINUTE / 2);
    if (Object.values(cloud.downUntil).some((until) => clock.now < until)) continue;
    const rounds = await market.list("/rounds");
    roundsAtStart ??= rounds.length;
    if (schedule === undefined && !isAsked) isAsked = (await market.closeGate()).status === 202;
    const isDone = rounds.every(({ status }) => status === "published" || status === "cancelled");
    const isPast = rounds.length > roundsAtStart;
    // Paused, so that the rounds stand still while they are read. A last announcement may yet be on its way.
    if (isDone && isPast && isPaused) return rounds.reverse();
    if (isDone && isPast) isPaused = (await market.expect("admin", "POST", "/pause")).paused;
  }
  throw new Broken(`${market.id} has not recovered ${RECOVERY / MINUTE} minutes after the faults ended`);
}

async function readOutcome(market, rounds) {
  for (const round of rounds.filter(({ status }) => status === "published")) {
    round.result = await market.expect("admin", "GET", `/rounds/${round.id}/result`);
  }
  const reports = new Map((await market.list("/reports")).map((report) => [report.id, report]));
  const answers = market.submissions.flatMap((submission) => submission.answers);
  for (const report of reports.values()) {
    if (report.status === "discarded") continue;
    const held = report.status !== "withdrawn" && answers.find(({ body }) => body?.id === report.id && body.signed);
    report.signed = (held?.body ?? (await market.expect("admin", "GET", `/reports/${report.id}/receipt`))).signed;
  }
  const announcements = market.cloud.resources.eventBus.announcements.filter((event) => event.market === market.id);
  return { rounds, reports, announcements };
}

function checkLogs({ cloud, keys, submissions }) {
  const text = JSON.stringify(cloud.logs, (_, value) => (value instanceof Error ? value.message : value));
  const amounts = submissions.flatMap(({ body }) => body.reports.map(readRowAmount));
  const leaked = [...Object.values(keys), ...amounts].find((secret) => text.includes(secret));
  if (leaked) throw new Broken(`promise 5: ${leaked} is in the logs`);
}

function countWhatCameAbout({ cloud: { faults }, editions, submissions, sightings }, { rounds, reports }) {
  for (const { id, gate, status, publishedAt } of rounds) {
    const [closed, published] = [Date.parse(gate), Date.parse(publishedAt)];
    const cameAbout = {
      "market changed mid-round": editions.some(
        (edition) => closed < edition.sentAt && edition.acknowledgedAt < published,
      ),
      "request in flight at a gate": submissions.some(
        ({ sentAt, answers }) => sentAt < closed && closed < answers[0].at,
      ),
      "blocked round": sightings.some(({ round }) => round.id === id && round.status === "blocked"),
      "cancelled round": status === "cancelled",
    };
    for (const [name, did] of Object.entries(cameAbout)) if (did) faults.count(name);
  }
  for (const { status } of reports.values()) {
    if (/discarded|withdrawn|lapsed/.test(status)) faults.count(`${status} report`);
  }
}
