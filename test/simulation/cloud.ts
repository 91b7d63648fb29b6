import { createApiHandler } from "../../functions/handlers/api.ts";
import {
  createClearingHandler,
  createNotifyHandler,
  createTickHandler,
  createUploadHandler,
} from "../../functions/handlers/background.ts";
import { createIngestHandler } from "../../functions/handlers/ingest.ts";
import { createUpkeepHandler } from "../../functions/handlers/upkeep.ts";
import { FUNCTIONS, TICK } from "../../infra/settings.ts";
import { seeded } from "../support/random.ts";
import { FakeBucket, FakeBus, fakeSecret, fakeSigningKey } from "./aws/others.ts";
import { FakeQueue } from "./aws/queue.ts";
import { FakeTable } from "./aws/table.ts";
import { Clock, MINUTE } from "./clock.ts";
import { Faults, MOST_SKEW } from "./faults.ts";
import { Instance } from "./instance.ts";

const FACTORIES = {
  api: createApiHandler,
  ingest: createIngestHandler,
  tick: createTickHandler,
  clearing: createClearingHandler,
  upload: createUploadHandler,
  upkeep: (services) => createUpkeepHandler(services, { retention: { roundDays: 1, reportDays: 7 } }),
  notify: (services) => createNotifyHandler({ ...services, postNotice: async () => undefined }),
};
const byFunction = (make) => Object.fromEntries(Object.keys(FACTORIES).map((name) => [name, make()]));

const FAILED = Symbol("failed");

/** The deployed stack in virtual time: the fakes, and Lambda, its queue poller, the scheduler and the gateway. */
export class Cloud {
  clock = new Clock(Date.parse("2030-03-04T06:00:00Z"));
  logs = [];
  metrics = [];
  misuses = [];
  /** What each function has asked of IAM. */
  actions = byFunction(() => new Set());
  /** By resource, when its outage ends. */
  downUntil = {};
  /** How far the clocks that jump do so in this run: ahead, or below 0 back. */
  clockJump = 0;
  telemetry = {
    log: (level, message, fields) => this.logs.push({ at: this.clock.now, level, message, ...fields }),
    metric: (name, value) => this.metrics.push({ name, value }),
  };
  #idle = byFunction(() => []);
  #tasks = [];

  /** `tamper` may replace the services that a function is built from, to break it on purpose. */
  constructor(seed, tamper = (services) => services) {
    this.tamper = tamper;
    this.random = seeded(seed);
    this.faults = new Faults(this.random);
    this.resources = {
      table: new FakeTable(this.faults),
      queue: new FakeQueue(this.clock, this.faults, () => this.#poll()),
      bucket: new FakeBucket(),
      signingKey: fakeSigningKey,
      adminSecret: fakeSecret,
      receiptSecret: fakeSecret,
      eventBus: new FakeBus(this.faults),
      lambda: { Invoke: (input) => this.#accept(input) },
    };
    this.clock.after(this.random.between(0, MINUTE), () => this.#schedule());
  }

  isDown(resource) {
    if (this.faults.strikes("outage")) this.downUntil[resource] = this.clock.now + this.random.between(500, 40_000);
    return this.clock.now < this.downUntil[resource];
  }

  #drawSkew() {
    return this.faults.strikes("skewed clock") ? this.random.between(-MOST_SKEW, MOST_SKEW) : 0;
  }

  /** All of a run's jumps are the same, so that the model can allow for them. */
  #drawJump() {
    if (!this.faults.strikes("clock that jumps")) return 0;
    this.clockJump ||= this.random.pick([-24 * 60, -2, 0.5, 2, 24 * 60, 24 * 60]) * MINUTE;
    return this.clockJump;
  }

  /** Resolves to the function's answer, or to FAILED if it threw, crashed or ran out of time. */
  invoke(name, event) {
    const instance =
      this.#idle[name].splice(this.random.between(0, this.#idle[name].length - 1), 1)[0] ?? this.#start(name);
    instance.clockError = this.#drawSkew() + this.#drawJump();
    return new Promise((resolve) => {
      let isRunning = true;
      const finish = (answer) => {
        isRunning = false;
        if (instance.isAlive) this.#idle[name].push(instance);
        resolve(answer);
      };
      instance.onDeath = () => {
        this.#idle[name] = this.#idle[name].filter((other) => other !== instance);
        resolve(FAILED);
      };
      this.clock.after(FUNCTIONS[name].timeoutSeconds * 1000, () => isRunning && instance.die());
      instance.handler(event, {}).then(finish, (error) => {
        this.telemetry.log("error", `${name} threw`, { error });
        finish(FAILED);
      });
    });
  }

  #start(name) {
    const instance = new Instance(this, name);
    instance.handler = FACTORIES[name](this.tamper(instance.services, name));
    return instance;
  }

  #accept({ FunctionName: name, InvocationType, Payload }) {
    if (InvocationType !== "Event") {
      const answer = this.invoke(name, JSON.parse(Payload));
      return answer.then((outcome) => (outcome === FAILED ? { FunctionError: "Unhandled" } : {}));
    }
    for (let copies = this.faults.strikes("invocation twice") ? 2 : 1; copies > 0; copies--) {
      const delay = this.random.between(1, this.faults.strikes("invocation late") ? 2 * MINUTE : 50);
      this.clock.after(delay, () => this.#runLater(name, JSON.parse(Payload)));
    }
    return { StatusCode: 202 };
  }

  /** Lambda tries again after one minute, and then after two, as often as the stack allows. */
  async #runLater(name, event, retries = 0) {
    const task = `${name} ${event.market}`;
    if (name === "clearing" && this.#tasks.includes(task)) this.faults.count("two clearings at once");
    this.#tasks.push(task);
    const outcome = await this.invoke(name, event);
    this.#tasks.splice(this.#tasks.indexOf(task), 1);
    if (outcome !== FAILED || retries === FUNCTIONS[name].retries) return;
    this.clock.after((retries + 1) * MINUTE, () => this.#runLater(name, event, retries + 1));
  }

  #schedule() {
    this.clock.after(TICK.everyMinutes * MINUTE, () => this.#schedule());
    if (this.faults.strikes("tick missed")) return;
    for (let copies = this.faults.strikes("tick twice") ? 2 : 1; copies > 0; copies--) {
      const delay = this.random.between(0, this.faults.strikes("tick late") ? 2 * MINUTE : 50);
      this.clock.after(delay, () => this.invoke("tick", { watchSeconds: TICK.watchSeconds }));
    }
  }

  /** Messages of a batch that failed, or that are named as failures, stay until their visibility runs out. */
  async #poll() {
    const { queue } = this.resources;
    const batch = queue.receive();
    if (batch.length === 0) return;
    this.clock.after(1, () => this.#poll());
    const Records = batch.map(({ id, body, group }) => ({
      messageId: id,
      body,
      attributes: { MessageGroupId: group },
    }));
    const answer = await this.invoke("ingest", { Records });
    if (answer === FAILED) return;
    const failed = answer.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier);
    for (const message of batch) if (!failed.includes(message.id)) queue.delete(message);
    this.#poll();
  }

  /** A request through the gateway. Its status is 0 if the caller got no answer. */
  async request(key, method, url, { body, headers } = {}) {
    const [rawPath, rawQueryString = ""] = url.split("?");
    await this.clock.sleep(this.random.between(1, 40));
    const answer = await this.invoke("api", {
      version: "2.0",
      rawPath,
      rawQueryString,
      headers: { authorization: `Bearer ${key}`, "content-type": "application/json", ...headers },
      body: body === undefined ? undefined : Buffer.from(JSON.stringify(body)).toString("base64"),
      isBase64Encoded: true,
      requestContext: { http: { method, sourceIp: "2001:db8::1" } },
    });
    await this.clock.sleep(this.random.between(1, 40));
    if (answer === FAILED) return { status: 0 };
    const text = answer.isBase64Encoded ? Buffer.from(answer.body, "base64").toString() : answer.body;
    return { status: answer.statusCode, text, body: text ? JSON.parse(text) : undefined };
  }
}
