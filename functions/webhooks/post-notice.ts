// Posts a notice. The name is resolved once, and the connection goes to just the addresses that the guard passed, so
// a name cannot turn private between the check and the call. No redirect is followed, and no answer's body is read.
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { limits } from "../../lib/limits.ts";
import { type AllowedNetworks, findLiteralAddress, findObjection } from "../../lib/service/webhooks/guard.ts";
import type { Notice, NotifyServices } from "../../lib/service/webhooks/notify.ts";

interface Network {
  readonly resolve?: (hostname: string) => Promise<LookupAddress[]>;
  /** Gives the answer's status. */
  readonly send?: (notice: Notice, addresses: LookupAddress[], signal: AbortSignal) => Promise<number>;
  readonly seconds?: number;
}

export function createNoticePoster(allowed: AllowedNetworks, network: Network = {}): NotifyServices["postNotice"] {
  const {
    resolve = (name) => lookup(name, { all: true }),
    send = sendToAddresses,
    seconds = limits.webhookSeconds,
  } = network;

  async function post(notice: Notice, signal: AbortSignal): Promise<string | undefined> {
    const url = new URL(notice.url);
    const literal = findLiteralAddress(url);
    const addresses = literal
      ? [{ address: literal, family: literal.includes(":") ? 6 : 4 }]
      : await resolve(url.hostname);
    const objection = addresses.map(({ address }) => findObjection(address, url.protocol, allowed)).find(Boolean);
    // The address itself is not named: the operator reads this, and it could be one of the host's own.
    if (objection !== undefined) return `not sent to the address of ${url.hostname}: ${objection}`;
    const status = await send(notice, addresses, signal);
    if (status >= 200 && status < 300) return undefined;
    return `answered with status ${status}${status >= 300 && status < 400 ? "; redirects are not followed" : ""}`;
  }

  return async (notice) => {
    const signal = AbortSignal.timeout(seconds * 1000);
    const late = `no answer in ${seconds} s`;
    try {
      // A look-up cannot be aborted, so it is raced.
      return await Promise.race([post(notice, signal), once(signal, "abort").then(() => late)]);
    } catch (error) {
      return signal.aborted
        ? late
        : `could not be reached (${(error as NodeJS.ErrnoException).code ?? "no cause given"})`;
    }
  };
}

function sendToAddresses(
  { url, headers, body }: Notice,
  addresses: LookupAddress[],
  signal: AbortSignal,
): Promise<number> {
  const options: https.RequestOptions = {
    method: "POST",
    headers,
    signal,
    agent: false,
    lookup: (_name, { all }, done) =>
      all ? done(null, addresses) : done(null, addresses[0].address, addresses[0].family),
  };
  return new Promise((resolve, reject) => {
    const request = (url.startsWith("https:") ? https : http).request(url, options, (response) => {
      resolve(response.statusCode ?? 0);
      response.destroy();
    });
    request.on("error", reject).end(body);
  });
}
