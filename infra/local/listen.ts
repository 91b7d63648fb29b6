import { once } from "node:events";
import type { Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { errorCode } from "./files.ts";

export const LOOPBACK = "127.0.0.1";

/** Where a server that listens on every address is reached from its own machine. */
const OWN_ADDRESSES: Record<string, string> = { "0.0.0.0": LOOPBACK, "::": "::1" };

/** Gives the server's URL. Port 0 is any free one. */
export async function listen(server: Server, port = 0, host = LOOPBACK): Promise<string> {
  try {
    server.listen(port, host);
    await once(server, "listening");
  } catch (error) {
    const causes: Record<string, string> = {
      EADDRINUSE: `port ${port} is in use; choose another with --port`,
      EACCES: `port ${port} needs rights that this user lacks; choose another with --port`,
      EADDRNOTAVAIL: `${host} is not an address of this machine; choose another with --host`,
      EAFNOSUPPORT: "this machine has no IPv6; choose another address with --host",
    };
    const cause = causes[errorCode(error) ?? ""];
    throw cause === undefined ? error : new Error(cause);
  }
  const bound = server.address() as AddressInfo;
  const address = OWN_ADDRESSES[bound.address] ?? bound.address;
  // With NODE_USE_ENV_PROXY, `fetch` would send this process's calls to its own server, keys and all, to a proxy.
  process.env.no_proxy = address;
  return `http://${isIPv6(address) ? `[${address}]` : address}:${bound.port}`;
}

export function close(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}
