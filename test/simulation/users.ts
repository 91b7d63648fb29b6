// What a market's people do while the faults strike. They call the API, and the admin redrives dead letters.
import { MINUTE } from "./clock.ts";
import { isUnsure } from "./market.ts";
import { listReportable, OPERATORS } from "./shapes.ts";

const iso = (time) => (time === undefined ? undefined : new Date(time).toISOString());

/** Everyone acts at once until the given time. Resolves when the last of them has finished. */
export function liveUntil(market, end) {
  const { clock, random } = market;
  const repeat = async (longestPause, act, { overlaps = false } = {}) => {
    const acts = [];
    for (;;) {
      await clock.sleep(Math.min(pause(market, longestPause), end - clock.now));
      if (clock.now >= end) return Promise.all(acts);
      acts.push(act());
      if (!overlaps) await acts.at(-1);
    }
  };
  const pace = () => random.pick([1, 2, 4]) * MINUTE;
  return Promise.all([
    ...OPERATORS.map((operator) => repeat(pace() / 2, () => report(market, operator), { overlaps: true })),
    repeat(pace(), () => withdraw(market), { overlaps: true }),
    repeat(4 * MINUTE, () => pileUpPlans(market)),
    repeat(pace(), () => closeGate(market), { overlaps: true }),
    repeat(2 * pace(), () => changeMarket(market, end)),
    repeat(MINUTE, () => oversee(market)),
    repeat(MINUTE, () => read(market, random.pick(OPERATORS))),
  ]);
}

/** Races are found at gates, so many pauses end just beside a whole minute, or beside another's pause. */
function pause({ clock, random }, longest) {
  const drawn = random.between(1, longest);
  if (random.next() < 0.3) return drawn;
  const grid = random.pick([MINUTE / 6, MINUTE]);
  const beside = random.pick([60, 60, 2000]);
  return Math.max(1, Math.round((clock.now + drawn) / grid) * grid - clock.now + random.between(-2 * beside, beside));
}

/** Sends a request that is safe to repeat, and again while its answer is in doubt. */
async function sendWithRetries({ clock, random, cloud }, send, onRetry = () => {}) {
  const retry = async (longestPause) => {
    await clock.sleep(random.between(1, longestPause));
    onRetry();
    return send();
  };
  // An impatient client sends it again before the first answer, or long after it.
  const again = random.next() < 0.2 ? retry(random.pick([50, 2 * MINUTE])) : undefined;
  let answer = await send();
  const isInDoubt = () => isUnsure(answer) || cloud.faults.strikes("lost answer");
  for (let tries = random.between(0, 5); tries > 0 && isInDoubt(); tries--) {
    answer = await retry(random.pick([100, MINUTE / 2]));
  }
  await again;
}

/** Often between two reports, each on the heels of the step before: their order is then known without a clock. */
async function closeGate(market) {
  const { random, cloud, gateRequests } = market;
  const maybeReport = async () => {
    const amount = random.pick(listReportable(market.editions.at(-1).market));
    if (random.next() < 0.6) await market.send(market.draft(amount.operator, [amount]));
  };
  await maybeReport();
  const request = market.draftGate(random.next() < 0.5 ? `gate-${gateRequests.length}` : undefined);
  const send = () => market.closeGate(request);
  if (request.key === undefined) await send();
  else await sendWithRetries(market, send, () => cloud.faults.count("retried gate"));
  await maybeReport();
}

function drawDates({ clock, random }) {
  const start = random.next() < 0.15 ? clock.now + random.between(1, 2 * MINUTE) : undefined;
  const end = random.next() < 0.2 ? (start ?? clock.now) + random.between(1000, 3 * MINUTE) : undefined;
  return { effectiveAt: iso(start), expiresAt: iso(end) };
}

/** Two outages of each amount, one after the other. */
function drawCalendar({ clock, random }, amounts) {
  return amounts.flatMap((amount) => {
    let time = clock.now;
    const later = () => {
      time += random.between(1000, MINUTE);
      return iso(time);
    };
    return [1, 2].map(() => ({ ...amount, dates: { effectiveAt: later(), expiresAt: later() } }));
  });
}

async function report(market, operator) {
  const { random, cloud } = market;
  // An operator may work from an old version of the market, and now and then tries another's row.
  const amounts = listReportable(random.pick(market.editions.slice(-2)).market);
  const isMistake = random.next() < 0.08;
  const chosen = amounts.filter((amount) => (amount.operator === operator || isMistake) && random.next() < 0.7);
  if (chosen.length === 0) return;
  const key = random.next() < 0.8 ? `key-${market.submissions.length}` : undefined;
  const submission =
    random.next() < 0.1
      ? market.draft(operator, drawCalendar(market, chosen), { key })
      : market.draft(operator, chosen, { key, ...drawDates(market) });
  if (key === undefined) return void (await market.send(submission));

  const isLater = (other) => other.operator === operator && other.sentAt > submission.sentAt;
  const noteRetry = () => market.submissions.some(isLater) && cloud.faults.count("retry after a later report");
  await sendWithRetries(market, () => market.send(submission), noteRetry);
}

/** Each report ends a little before the last, so that none replaces another. */
async function pileUpPlans(market) {
  const { clock, random, cloud } = market;
  if (!cloud.faults.strikes("piled-up plans")) return;
  const operator = random.pick(OPERATORS);
  const amounts = listReportable(market.editions.at(-1).market).filter((amount) => amount.operator === operator);
  const firstEnd = clock.now + random.pick([3 * MINUTE, 100_000 * MINUTE]);
  for (let plan = 0; plan < 12 && amounts.length > 0; plan++) {
    const { status } = await market.send(market.draft(operator, amounts, { expiresAt: iso(firstEnd - plan * 10_000) }));
    if (status === 422) return cloud.faults.count("too many plans");
  }
}

async function withdraw(market) {
  const receipts = market.submissions.flatMap(({ answers }) => answers.filter(({ status }) => status === 202));
  if (receipts.length === 0) return;
  // A recent report is more likely to hold, or to be still in the queue.
  const { operator, id } = market.random.pick(receipts.slice(-market.random.pick([1, 4, 100]))).body;
  const withdrawal = market.draftWithdrawal(operator, id);
  await sendWithRetries(market, () => market.withdraw(withdrawal));
}

async function changeMarket(market, end) {
  const { clock, random } = market;
  const edition = market.nextEdition();
  const send = random.pick([put, put, upload]);
  const query = edition.onUnitChange === undefined ? "" : `?onUnitChange=${edition.onUnitChange}`;
  let version = await send(market, edition.market, query);
  while (version === undefined) {
    if (clock.now > end + 10 * MINUTE) throw new Error("the market could not be changed after the faults had ended");
    await clock.sleep(random.between(1, 5000));
    version = await send(market, edition.market, query);
  }
  Object.assign(edition, { version, acknowledgedAt: clock.now });
}

/** Gives the version's number, if it is acknowledged. */
async function put(market, body, query) {
  const answer = await market.call("admin", "PUT", query, { body });
  return answer.status === 200 ? answer.body.version : undefined;
}

async function upload(market, body, query) {
  const started = await market.call("admin", "POST", "/uploads");
  if (started.status !== 201) return undefined;
  const path = `/uploads/${started.body.id}`;
  if ((await market.call("admin", "PUT", `${path}/parts/0`, { body })).status !== 200) return undefined;
  const finish = () => market.call("admin", "POST", path + query, { body: { parts: 1 } });
  let answer = await finish();
  while (isUnsure(answer) || answer.body.status === "reading") {
    await market.clock.sleep(answer.body?.status === "reading" ? 10_000 : 1000);
    answer = await finish();
  }
  return answer.body.status === "done" ? answer.body.market.version : undefined;
}

/** The admin looks at the rounds, and does something of what docs/operations.md says about one that waits. */
async function oversee(market) {
  const { cloud, random } = market;
  const { status, body } = await market.call("admin", "GET", "/rounds");
  if (status !== 200) return;
  market.sightings.push(...body.items.map((round) => ({ round })));
  const waiting = body.items.findLast((round) => round.status === "blocked" || round.status === "clearing");
  if (waiting === undefined) return;
  const giveUp = (kind, id) => {
    market.givenUp.add(id);
    return market.call("admin", "DELETE", `/${kind}/${id}`);
  };
  if (random.next() < 0.6) cloud.resources.queue.redrive();
  if (random.next() < 0.1) await giveUp("rounds", waiting.id);
  else if (waiting.missingReports?.length && random.next() < 0.6) await giveUp("reports", waiting.missingReports[0]);
}

async function read(market, operator) {
  const latest = await market.call(operator, "GET", "/rounds/latest");
  if (latest.status !== 200) return;
  const round = latest.body;
  const [caller, part] = market.random.pick([
    [operator, "allocations"],
    [operator, "result"],
    ["admin", "result"],
  ]);
  const answer = await market.call(caller, "GET", `/rounds/${round.id}/${part}`);
  market.sightings.push({ round, caller, part, answer });
}
