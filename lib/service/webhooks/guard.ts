// Where a notice may be sent. An address from the API must not become a way into the host's own network.
import ipaddr from "ipaddr.js";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";

/** Networks beyond the public internet that the host allows, as in "10.0.0.0/8". Plain http may go only to these. */
export type AllowedNetworks = readonly string[];

/** IPv6 addresses outside this block are special or not given out, whatever the library's list says of them. */
const GLOBAL_IPV6 = ipaddr.parseCIDR("2000::/3");
const LOCAL_NAME = /(?:^|\.)(?:localhost|local|internal)\.?$|^[^.]+\.?$/;

/** Throws an InputError for a network that is not written as CIDR. */
export function checkNetworks(networks: AllowedNetworks, place: string): void {
  const bad = networks.find((network) => !ipaddr.isValidCIDR(network));
  if (bad !== undefined) refuse(place, `${quote(bad)} is not a network such as 10.0.0.0/8`);
}

/** Why a notice may not go to this IP address, or undefined if it may. */
export function findObjection(address: string, protocol: string, allowed: AllowedNetworks): string | undefined {
  // This reads an IPv4 address that is written as IPv6 as what it is.
  const ip = ipaddr.process(address);
  const lies = ([base, bits]: ReturnType<typeof ipaddr.parseCIDR>): boolean =>
    base.kind() === ip.kind() && ip.match(base, bits);
  if (allowed.some((network) => lies(ipaddr.parseCIDR(network)))) return undefined;
  const isPublic = ip.range() === "unicast" && (ip.kind() === "ipv4" || lies(GLOBAL_IPV6));
  if (!isPublic) return "it is not a public address";
  return protocol === "https:" ? undefined : "plain http may go only to networks that the host allows";
}

/** The IP address that a URL gives in place of a name, if it does. */
export function findLiteralAddress({ hostname }: URL): string | undefined {
  const host = hostname.replace(/^\[|\]$/g, "");
  return ipaddr.isValid(host) ? host : undefined;
}

/** What can be told without a look-up. A name is checked each time that it is resolved, since it can change. */
export function parseWebhookUrl(text: string, allowed: AllowedNetworks): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isWeb = url?.protocol === "https:" || (url?.protocol === "http:" && allowed.length > 0);
  if (url === undefined || !isWeb) refuse(["url"], `${quote(text)} is not an https address`);
  if (url.username !== "" || url.password !== "")
    refuse(["url"], "must hold no user name or password; notices are signed");
  const address = findLiteralAddress(url);
  let objection: string | undefined;
  if (address !== undefined) objection = findObjection(address, url.protocol, allowed);
  else if (allowed.length === 0 && LOCAL_NAME.test(url.hostname)) objection = "it is not a public name";
  if (objection !== undefined) refuse(["url"], `notices cannot go to ${quote(url.hostname)}: ${objection}`);
  return url;
}
