// The guard is tested with an injected resolver and sender, so that no look-up or connection is ever made.
import { expect, test, vi } from "vitest";
import { createNoticePoster } from "../../functions/webhooks/post-notice.ts";
import { checkNetworks, parseWebhookUrl } from "../../lib/service/webhooks/guard.ts";

const PUBLIC = ["93.184.216.34", "2606:2800:220:1::1"];
const PRIVATE = [
  ...["0.0.0.0", "10.1.2.3", "100.64.0.1", "127.0.0.1", "169.254.169.254", "172.16.0.1", "192.168.1.1", "198.18.0.1"],
  ...["224.0.0.1", "255.255.255.255", "::", "::1", "fe80::1", "fd00:ec2::254", "ff02::1", "fec0::1"],
  ...["::ffff:10.0.0.1", "::7f00:1", "64:ff9b::a00:1", "2002:a00:1::"],
];

async function post(url, resolvesTo, allowed = []) {
  const send = vi.fn(async () => 200);
  const resolve = async () => resolvesTo.map((address) => ({ address, family: address.includes(":") ? 6 : 4 }));
  const cause = await createNoticePoster(allowed, { resolve, send })({ url, headers: {}, body: "{}" });
  return { cause, sentTo: send.mock.calls.flatMap(([, addresses]) => addresses.map(({ address }) => address)) };
}

test("a public name is sent to at just the addresses that were checked", async () => {
  expect(await post("https://hooks.example.com/", PUBLIC)).toEqual({ cause: undefined, sentTo: PUBLIC });
});

test.each(PRIVATE)("nothing goes to %s, by name, among public addresses, or written out", async (address) => {
  const refused = { cause: expect.stringContaining("not a public address"), sentTo: [] };
  const url = `https://${address.includes(":") ? `[${address}]` : address}/`;
  expect(await post("https://hooks.example.com/", [...PUBLIC, address])).toEqual(refused);
  expect(await post(url, PUBLIC)).toEqual(refused);
  expect(() => parseWebhookUrl(url, [])).toThrow(/not a public address/);
});

test.each([
  ["http://hooks.example.com/", /not an https address/],
  ["file:///etc/passwd", /not an https address/],
  ["hooks.example.com", /not an https address/],
  ["https://ann:secret@hooks.example.com/", /no user name or password/],
  ["https://localhost/", /not a public name/],
  ["https://intranet/", /not a public name/],
  ["https://2130706433/", /not a public address/],
  ["https://0x7f.1/", /not a public address/],
])("%s is refused when it is registered", (url, message) => {
  expect(() => parseWebhookUrl(url, [])).toThrow(message);
});

test("a network that the host allows takes plain http, and opens nothing else", async () => {
  const allowed = ["10.0.0.0/8"];
  expect((await post("http://hooks/", ["10.1.2.3"], allowed)).sentTo).toEqual(["10.1.2.3"]);
  expect((await post("http://hooks/", ["192.168.1.1"], allowed)).sentTo).toEqual([]);
  expect(await post("http://hooks.example.com/", PUBLIC, allowed)).toEqual({
    cause: expect.stringContaining("plain http"),
    sentTo: [],
  });
  expect(() => checkNetworks(["10.0.0.0"], "networks")).toThrow(/not a network/);
});

test("a name that does not resolve, or never answers, is a failure with its cause", async () => {
  const notice = { url: "https://hooks.example.com/", headers: {}, body: "{}" };
  const send = vi.fn();
  const unknown = () => Promise.reject(Object.assign(new Error(), { code: "ENOTFOUND" }));
  expect(await createNoticePoster([], { resolve: unknown, send })(notice)).toContain("ENOTFOUND");
  const silent = () => new Promise(() => {});
  expect(await createNoticePoster([], { resolve: silent, send, seconds: 0.01 })(notice)).toContain("no answer");
  expect(send).not.toHaveBeenCalled();
});
