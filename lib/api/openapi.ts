// The OpenAPI 3.1 document, made from the table of routes and its zod schemas.
import * as z from "zod";
import { FORMAT_3_TERMS } from "../market/fields.ts";
import { problemSchema } from "./common.ts";
import { evidenceRoutes, evidenceSchemas } from "./routes/evidence.ts";
import { keyRoutes, keySchemas } from "./routes/keys.ts";
import { marketRoutes, marketSchemas } from "./routes/markets.ts";
import { reportRoutes, reportSchemas } from "./routes/reports.ts";
import { resultRoutes, resultSchemas } from "./routes/results.ts";
import { roundRoutes, roundSchemas } from "./routes/rounds.ts";
import type { NamedSchemas, Route } from "./routes/route.ts";
import { serviceRoutes, serviceSchemas } from "./routes/service.ts";
import { webhookRoutes, webhookSchemas } from "./routes/webhooks.ts";

type Json = Record<string, unknown>;
type Direction = "input" | "output";
type Subject = readonly [tag: string, description: string, routes: Record<string, Route>, schemas: NamedSchemas];

const SUBJECTS: readonly Subject[] = [
  ["service", "The service itself", serviceRoutes, serviceSchemas],
  ["markets", "Markets and their versions", marketRoutes, marketSchemas],
  ["keys", "Operators' and auditors' keys", keyRoutes, keySchemas],
  ["reports", "What operators report", reportRoutes, reportSchemas],
  ["rounds", "Gates and rounds", roundRoutes, roundSchemas],
  ["results", "Amounts in effect, allocations, proofs and history", resultRoutes, resultSchemas],
  ["evidence", "Signing keys and witnesses", evidenceRoutes, evidenceSchemas],
  ["webhooks", "Notices of published rounds", webhookRoutes, webhookSchemas],
];

const COMPONENTS: Record<Direction, Record<string, z.ZodType>> = {
  input: Object.assign({}, ...SUBJECTS.map(([, , , schemas]) => schemas.input)),
  output: Object.assign({}, ...SUBJECTS.map(([, , , schemas]) => schemas.output)),
};

const STATUS_TEXTS: Record<number, string> = { 200: "Done", 201: "Created", 202: "Accepted" };
const TEXT = { type: "string" };
const BINARY = { type: "string", format: "binary" };
const BYTES = { "application/octet-stream": { schema: BINARY } };
const TABLES = { "text/csv": { schema: TEXT }, "text/tab-separated-values": { schema: TEXT } };
const FORM = {
  "multipart/form-data": {
    schema: { type: "object", properties: { links: BINARY, nodes: BINARY }, required: ["links", "nodes"] },
  },
};
const PROBLEM = { $ref: "#/components/responses/Problem" };

/** A market comes back as it may be sent, so an answer can refer to the schema of a request. */
function findReference(schema: unknown, io: Direction): Json | undefined {
  const named = io === "input" ? COMPONENTS.input : { ...COMPONENTS.input, ...COMPONENTS.output };
  const name = Object.keys(named).find((name) => named[name] === schema);
  return name === undefined ? undefined : { $ref: `#/components/schemas/${name}` };
}

/** The service shares its schemas with the library, but neither takes nor gives periods and priorities. */
function omitFormat3(properties: Json): void {
  for (const name of [...FORMAT_3_TERMS, "priorities"]) delete properties[name];
  const format = properties.format as { enum?: unknown[] } | undefined;
  if (format?.enum) properties.format = { ...format, enum: format.enum.filter((number) => number !== 3) };
}

function defineSchema(root: z.ZodType, io: Direction): Json {
  const { $schema: _dialect, ...definition } = z.toJSONSchema(root, {
    io,
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const reference = zodSchema === (root as unknown) ? undefined : findReference(zodSchema, io);
      if (reference !== undefined) {
        for (const keyword of Object.keys(jsonSchema)) delete jsonSchema[keyword];
        Object.assign(jsonSchema, reference);
      }
      if (jsonSchema.properties) omitFormat3(jsonSchema.properties);
      // Every id and amount leaves its transform as text.
      if (io === "output" && zodSchema._zod.def.type === "transform") jsonSchema.type = "string";
      // A later release may add fields to an answer, and a program built from this document must go on working.
      if (io === "output" && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
      if (jsonSchema.format === "date-time") delete jsonSchema.pattern;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return definition;
}

function describeSchema(schema: z.ZodType, io: Direction): Json {
  return findReference(schema, io) ?? defineSchema(schema, io);
}

function describeParameters({ path, query, headers = {} }: Route): Json[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: TEXT,
  }));
  const inQuery = Object.entries(query?.shape ?? {}).map(([name, field]) => {
    // All of a query is text, so a switch or a number is described as what it is read as.
    const read = defineSchema(field, "output");
    const isText = read.type !== "boolean" && read.type !== "integer";
    const { description, ...schema } = isText ? defineSchema(field, "input") : read;
    return { name, in: "query", description, schema };
  });
  const inHeaders = Object.entries(headers).map(([name, description]) => ({
    name,
    in: "header",
    description,
    schema: TEXT,
  }));
  return [...inPath, ...inQuery, ...inHeaders];
}

function describeOperation(name: string, tag: string, route: Route): Json {
  const { summary, callers, body, takes, takesForm, statuses, response, gives } = route;
  const content = {
    ...(body && { "application/json": { schema: describeSchema(body, "input") } }),
    ...(takes === "table" && TABLES),
    ...(takes && BYTES),
    ...(takesForm && FORM),
  };
  const answer = { "application/json": { schema: describeSchema(response, "output") }, ...(gives && BYTES) };
  const successes = statuses.map((status) => [
    status,
    status === 302
      ? { description: "It is at this address for five minutes", headers: { Location: { schema: TEXT } } }
      : { description: STATUS_TEXTS[status], content: answer },
  ]);
  return {
    operationId: name,
    tags: [tag],
    summary,
    ...(callers === "anyone" ? { security: [] } : { description: `Callers: ${callers.join(", ")}.` }),
    parameters: describeParameters(route),
    ...((body ?? takes) && { requestBody: { required: !(body instanceof z.ZodOptional), content } }),
    responses: { ...Object.fromEntries(successes), "4XX": PROBLEM, default: PROBLEM },
  };
}

export function openApiDocument(): Json {
  const paths: Record<string, Json> = {};
  for (const [tag, , routes] of SUBJECTS) {
    for (const [name, route] of Object.entries(routes)) {
      paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: describeOperation(name, tag, route) };
    }
  }
  const schemas = (["input", "output"] as const).flatMap((io) =>
    Object.entries(COMPONENTS[io]).map(([name, schema]) => [name, defineSchema(schema, io)]),
  );
  const problem = {
    description: "What is wrong, as in RFC 9457",
    headers: { "Retry-After": { description: "Seconds to wait, where waiting helps", schema: { type: "integer" } } },
    content: { "application/problem+json": { schema: describeSchema(problemSchema, "output") } },
  };
  return {
    openapi: "3.1.0",
    info: {
      title: "edgefair",
      version: "1",
      description: "A clearing house for transshipment networks. Amounts in answers are exact, and are given as text.",
      license: { name: "MIT", identifier: "MIT" },
    },
    servers: [{ url: "/", description: "The service that gave this document" }],
    security: [{ key: [] }],
    tags: SUBJECTS.map(([name, description]) => ({ name, description })),
    paths,
    components: {
      securitySchemes: { key: { type: "http", scheme: "bearer" } },
      responses: { Problem: problem },
      schemas: Object.fromEntries(schemas),
    },
  };
}
