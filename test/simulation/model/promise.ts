import { MOST_SKEW } from "../faults.ts";

export class Broken extends Error {}

export function promise(number, holds, fault) {
  if (!holds) throw new Broken(`promise ${number}: ${fault}`);
}

/** How far the service's times may be ahead of the users' clock, and behind it. It may add a little to keep an order. */
export function measureSlack({ cloud }) {
  const slack = MOST_SKEW + 50;
  return { ahead: slack + Math.max(0, cloud.clockJump), behind: slack + Math.max(0, -cloud.clockJump) };
}
