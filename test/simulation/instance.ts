import { deflateRawSync, inflateRawSync } from "node:zlib";
import { s3BlobStore } from "../../functions/aws/blob-store.ts";
import { kmsSigner, secretReader } from "../../functions/aws/keys.ts";
import { eventBridgeAnnouncer, lambdaCertifier, lambdaStarter, sqsQueue } from "../../functions/aws/messaging.ts";
import { dynamoTable } from "../../functions/aws/table.ts";
import { secretSigner } from "../../functions/handlers/runtime.ts";
import { hashChunks } from "../../lib/signed/tree-columns.ts";
import { IAM_PREFIXES, listGrants } from "../support/grants.ts";
import { awsError, Misuse, requireThat } from "./aws/errors.ts";

const SDK_ATTEMPTS = 3;
const NEVER = () => new Promise(() => {});

/** Work in another thread would end at no fixed virtual time. */
const codec = {
  deflate: async (bytes) => deflateRawSync(bytes, { level: 1 }),
  inflate: async (bytes) => inflateRawSync(bytes),
};

/** Making a key is slow, so all instances share one. Each still reads the secret as it would. */
const receiptKey = secretSigner(async () => "receipts");
const signerAfter = (readSecret) => ({
  publicKey: () => readSecret().then(receiptKey.publicKey),
  sign: (message) => readSecret().then(() => receiptKey.sign(message)),
});

/** One running copy of a function: the real adapters, over SDK clients that reach the fakes through the faults. */
export class Instance {
  isAlive = true;
  clockError = 0;
  onDeath = () => {};

  constructor(cloud, name) {
    const { clock, faults, random, telemetry } = cloud;
    Object.assign(this, { cloud, name, clock, faults, random, grants: listGrants(name) });
    const now = () => clock.now + this.clockError;
    const sleep = (milliseconds) => this.#sleep(milliseconds);
    const client = (resource) => ({ send: (command) => this.#send(resource, command) });
    this.services = {
      now,
      sleep,
      telemetry,
      random: (bytes) => Buffer.from(Array.from({ length: bytes }, () => random.between(0, 255))).toString("hex"),
      codec,
      hashChunks: async (...parameters) => hashChunks(...parameters),
      table: dynamoTable(client("table"), "table", sleep),
      queue: sqsQueue(client("queue"), "queue"),
      blobs: s3BlobStore(client("bucket"), "bucket"),
      signer: kmsSigner(client("signingKey"), "key"),
      adminKey: secretReader(client("adminSecret"), "admin", now),
      receiptSigner: signerAfter(secretReader(client("receiptSecret"), "receipts", now)),
      certifyReceiptKey: lambdaCertifier(client("lambda"), "upkeep"),
      announce: eventBridgeAnnouncer(client("eventBus"), "bus"),
      start: lambdaStarter(client("lambda"), (other) => other),
    };
  }

  /** Nothing of a dead function runs again, not even a `catch` or a `finally`. */
  die() {
    this.isAlive = false;
    this.onDeath();
  }

  #sleep(milliseconds) {
    return new Promise((resolve) => this.clock.after(milliseconds, () => this.isAlive && resolve()));
  }

  /** The way to AWS, or back. */
  #travel() {
    if (this.faults.strikes("crash")) this.die();
    if (!this.isAlive) return NEVER();
    return this.#sleep(this.random.between(1, this.faults.strikes("stall") ? 20_000 : 12));
  }

  /** As the SDK does, it sends the same request again after a throttle or a timeout. */
  async #send(resource, { constructor: { name }, input }) {
    const operation = name.replace(/Command$/, "");
    const isWrite = !/Get|Query|List/.test(operation);
    const perform = () => this.#perform(resource, operation, input);
    for (let attempt = 1; ; attempt++) {
      await this.#travel();
      let failure = "TimeoutError";
      if (this.cloud.isDown(resource) || this.faults.strikes("throttle")) failure = "ThrottlingException";
      else if (isWrite && this.faults.strikes("write that lands after its timeout")) {
        this.clock.after(this.random.between(1, 30_000), perform);
      } else {
        const { answer, error } = perform();
        await this.#travel();
        if (error) throw error;
        // Only a function that is waited for answers later.
        if (answer instanceof Promise) await answer.then(() => this.#travel());
        if (!isWrite || !this.faults.strikes("lost reply to a write")) return answer;
      }
      if (attempt === SDK_ATTEMPTS) throw awsError(failure);
      await this.#sleep(this.random.between(1, 100 * 2 ** attempt));
    }
  }

  #perform(resource, operation, input) {
    const action =
      resource === "lambda"
        ? `invoke ${input.FunctionName}`
        : `${IAM_PREFIXES[resource]}:${operation.replace("ObjectsV2", "Bucket")}`;
    this.cloud.actions[this.name].add(action);
    try {
      requireThat(this.grants.includes(action), `its role does not allow ${action}`);
      requireThat(operation in this.cloud.resources[resource], `the fakes have no ${operation}`);
      return { answer: this.cloud.resources[resource][operation](input) };
    } catch (error) {
      if (error instanceof Misuse) this.cloud.misuses.push(`${this.name}: ${error.message}`);
      return { error };
    }
  }
}
