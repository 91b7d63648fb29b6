import { ADMIN_KEY } from "./aws/others.ts";
import { drawEdition, drawMarket, OPERATORS } from "./shapes.ts";

/** Whether an answer leaves its caller unsure of what happened. */
export const isUnsure = ({ status }) => status === 0 || status >= 500;

/** One market as its users know it: what they sent and when, and what they were told. The model reads only this. */
export class Market {
  keys = {};
  /** Each version that the admin sent. */
  editions = [];
  /** Each report that an operator sent. No two rows have the same amount. */
  submissions = [];
  /** Each time that an operator asked to withdraw a report. */
  withdrawals = [];
  /** The gates that the admin asked for. */
  gateRequests = [];
  /** What readers were shown of a round along the way. */
  sightings = [];
  /** The ids of the rounds and reports that the admin tried to give up on. */
  givenUp = new Set();

  constructor(cloud, id) {
    Object.assign(this, { cloud, id, clock: cloud.clock, random: cloud.random });
  }

  call(caller, method, path, options) {
    const key = caller === "admin" ? ADMIN_KEY : this.keys[caller];
    return this.cloud.request(key, method, `/v1/markets/${this.id}${path}`, options);
  }

  /** For when no fault is about: anything but success is an error. */
  async expect(caller, method, path, options) {
    const answer = await this.call(caller, method, path, options);
    if (answer.status >= 200 && answer.status < 300) return answer.body;
    throw new Error(`${method} ${this.id}${path} answered ${answer.status}: ${answer.text}`);
  }

  async list(path) {
    const items = [];
    for (let query = ""; query !== null; ) {
      const page = await this.expect("admin", "GET", path + query);
      items.push(...page.items);
      query = page.next && `?cursor=${encodeURIComponent(page.next)}`;
    }
    return items;
  }

  async open(schedule) {
    const market = drawMarket(this.random, schedule);
    const { version } = await this.expect("admin", "PUT", "", { body: market });
    this.editions.push({ market, version, sentAt: -Infinity, acknowledgedAt: -Infinity });
    for (const operator of OPERATORS) {
      this.keys[operator] = (await this.expect("admin", "POST", `/operators/${operator}/keys`)).key;
    }
    return this;
  }

  nextEdition() {
    const before = this.editions.at(-1).market;
    const market = drawEdition(this.random, before, this.editions.length);
    const onUnitChange = market.unit === before.unit ? undefined : this.random.pick(["keep", "lapse", "lapse"]);
    this.editions.push({ market, onUnitChange, version: Infinity, sentAt: this.clock.now, acknowledgedAt: Infinity });
    return this.editions.at(-1);
  }

  /** A report that is yet to be sent. Each of `amounts` may bring its own `dates`. */
  draft(operator, amounts, { key, ...dates } = {}) {
    const serial = this.submissions.length;
    const reports = amounts.map(({ kind, id, field, dates }, row) => ({
      [kind]: id,
      [field]: `${this.random.between(0, 14)}.${String(serial).padStart(3, "0")}${String(row).padStart(2, "0")}1`,
      ...dates,
    }));
    const submission = { operator, key, body: { reports, ...dates }, sentAt: this.clock.now, answers: [] };
    this.submissions.push(submission);
    return submission;
  }

  /** Sends a request, or sends it again, and notes the answer in it. */
  async #attempt(request, caller, path) {
    const headers = request.key === undefined ? {} : { "idempotency-key": request.key };
    const answer = await this.call(caller, "POST", path, { body: request.body, headers });
    request.answers.push({ ...answer, at: this.clock.now });
    return answer;
  }

  send(submission) {
    return this.#attempt(submission, submission.operator, "/reports");
  }

  draftWithdrawal(operator, id) {
    this.withdrawals.push({ operator, id, sentAt: this.clock.now, answers: [] });
    return this.withdrawals.at(-1);
  }

  withdraw(withdrawal) {
    return this.#attempt(withdrawal, withdrawal.operator, `/reports/${withdrawal.id}/withdraw`);
  }

  draftGate(key) {
    this.gateRequests.push({ key, sentAt: this.clock.now, answers: [] });
    return this.gateRequests.at(-1);
  }

  closeGate(request = this.draftGate()) {
    return this.#attempt(request, "admin", "/rounds");
  }
}
