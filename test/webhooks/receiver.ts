import { createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

export const LOOPBACK = ["127.0.0.1/32"];

/** An operator's server on loopback. `answer` gives a status, or null to say nothing. */
export async function startReceiver(answer = () => 204) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    requests.push({ path: request.url, headers: request.headers, body, data: JSON.parse(body).data });
    const status = answer(request);
    if (status !== null) response.writeHead(status, { location: "/moved" }).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, port: server.address().port, requests };
}

/** The signature as the Standard Webhooks specification defines it, without its library. */
export function expectedSignature(secret, { headers, body }) {
  const key = Buffer.from(secret.replace(/^whsec_/, ""), "base64");
  const content = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
  return `v1,${createHmac("sha256", key).update(content).digest("base64")}`;
}
