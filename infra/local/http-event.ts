// A request as API Gateway's HTTP API hands it to a function (payload format 2.0), losses included.
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { APIGatewayProxyEventV2 } from "aws-lambda";

/** These bodies are read as UTF-8, whatever they hold, unless they are compressed. All others arrive as base64. */
const TEXT_TYPE = /^\s*(text\/|application\/(json|xml|javascript)\s*(;|$))/i;

/** Undefined where the path cannot be decoded. */
export function buildHttpEvent(request: IncomingMessage, body: Buffer): APIGatewayProxyEventV2 | undefined {
  const { rawPath, rawQueryString } = readTarget(request);
  if (rawPath === undefined) return undefined;
  const sourceIp = request.socket.remoteAddress ?? "";
  const { cookie, ...sent } = request.headersDistinct;
  const headers: Record<string, string> = {
    ...joinValues(Object.entries(sent)),
    "x-forwarded-for": sourceIp,
    "x-forwarded-port": String(request.socket.localPort),
    "x-forwarded-proto": "http",
  };
  const query = new URLSearchParams(rawQueryString);
  const isText = TEXT_TYPE.test(headers["content-type"] ?? "") && headers["content-encoding"] === undefined;
  const isBase64Encoded = body.length > 0 && !isText;
  const now = new Date();
  const [, day, month, year, time] = now.toUTCString().split(" ");
  return {
    version: "2.0",
    routeKey: "$default",
    rawPath,
    rawQueryString,
    ...(cookie && { cookies: cookie.flatMap((line) => line.split("; ")) }),
    headers,
    ...(query.size > 0 && {
      queryStringParameters: joinValues([...query.keys()].map((key) => [key, query.getAll(key)])),
    }),
    requestContext: {
      accountId: "000000000000",
      apiId: "local",
      domainName: headers.host,
      domainPrefix: "local",
      http: {
        method: request.method ?? "GET",
        path: rawPath,
        protocol: `HTTP/${request.httpVersion}`,
        sourceIp,
        userAgent: headers["user-agent"] ?? "",
      },
      requestId: randomUUID(),
      routeKey: "$default",
      stage: "$default",
      time: `${day}/${month}/${year}:${time} +0000`,
      timeEpoch: now.getTime(),
    },
    ...(body.length > 0 && { body: body.toString(isBase64Encoded ? "base64" : "utf8") }),
    isBase64Encoded,
  };
}

/** API Gateway decodes `rawPath` twice, and cuts it at any "?" that the first decoding reveals. */
export function readTarget({ url = "/" }: IncomingMessage): { rawPath?: string; rawQueryString: string } {
  const [path, rawQueryString] = splitAtQuery(url);
  try {
    return { rawPath: decodeURIComponent(splitAtQuery(decodeURIComponent(path))[0]), rawQueryString };
  } catch {
    return { rawQueryString };
  }
}

function splitAtQuery(target: string): [path: string, query: string] {
  const mark = target.indexOf("?");
  return mark < 0 ? [target, ""] : [target.slice(0, mark), target.slice(mark + 1)];
}

/** The values of a repeated name are joined by commas. */
function joinValues(entries: [string, string[] | undefined][]): Record<string, string> {
  return Object.fromEntries(entries.map(([name, values = []]) => [name, values.join(",")]));
}
