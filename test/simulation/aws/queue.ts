import { QUEUE } from "../../../infra/settings.ts";
import { requireThat } from "./errors.ts";

const DEDUPLICATION = 5 * 60_000;
const VISIBILITY = QUEUE.visibilitySeconds * 1000;
const ID = /^[!-~]{1,128}$/;

/** A FIFO queue and its dead letters. `wake` is called whenever a message may have become ready. */
export class FakeQueue {
  messages = [];
  deadLetters = [];
  #sentAt = new Map();
  #count = 0;

  constructor(clock, faults, wake) {
    Object.assign(this, { clock, faults, wake });
  }

  SendMessage({ MessageBody: body, MessageGroupId: group, MessageDeduplicationId: id }) {
    requireThat(ID.test(group ?? "") && ID.test(id ?? ""), "a FIFO message has a group and an id of 128 characters");
    requireThat(/^[\t\n\r -~]+$/.test(body), "a body is escaped to ASCII");
    requireThat(body.length <= 2 ** 20, "a message holds 1 MiB");
    const key = `${group} ${id}`;
    if (this.clock.now - (this.#sentAt.get(key) ?? -Infinity) < DEDUPLICATION) return {};
    this.#sentAt.set(key, this.clock.now);
    this.#add({ body, group }, this.faults.strikes("delayed message") ? this.faults.random.between(1, 90_000) : 0);
    if (this.faults.strikes("repeated message")) {
      this.clock.after(this.faults.random.between(1, 2 * DEDUPLICATION), () => this.#add({ body, group }, 0));
    }
    return {};
  }

  #add({ body, group }, delay) {
    // The receives take a minute each, so the fault skips them.
    const receives = this.faults.strikes("dead-lettered report") ? QUEUE.maxReceiveCount : 0;
    const message = { id: `message-${++this.#count}`, body, group, receives };
    this.messages.push(message);
    this.#hide(message, delay);
  }

  #hide(message, milliseconds) {
    message.visibleAt = this.clock.now + milliseconds;
    this.clock.after(milliseconds, this.wake);
  }

  /** A hidden message holds up the rest of its group. A dead letter does not. */
  receive(most = QUEUE.batchSize) {
    const [batch, heldUp] = [[], new Set()];
    for (const message of [...this.messages]) {
      if (message.visibleAt > this.clock.now) heldUp.add(message.group);
      if (heldUp.has(message.group) || batch.length === most) continue;
      if (message.receives++ < QUEUE.maxReceiveCount) {
        batch.push(message);
        this.#hide(message, VISIBILITY);
      } else {
        this.delete(message);
        this.deadLetters.push(message);
      }
    }
    return batch;
  }

  delete(message) {
    this.messages = this.messages.filter((other) => other !== message);
  }

  /** The dead letters come back as new messages, behind all that were sent since. */
  redrive() {
    for (const message of this.deadLetters.splice(0)) this.#add(message, 0);
  }
}
