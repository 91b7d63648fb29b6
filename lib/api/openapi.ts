// The OpenAPI 3.1 document, made from the table of routes and its zod schemas.
import * as z from "zod";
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
const BYTES = { "application/octet-stream": {} };

function referenceTo(schema: unknown, io: Direction): Json | undefined {
  const name = Object.keys(COMPONENTS[io]).find((name) => COMPONENTS[io][name] === schema);
  return name === undefined ? undefined : { $ref: `#/components/schemas/${name}` };
}

function definitionOf(root: z.ZodType, io: Direction): Json {
  const { $schema: _dialect, ...definition } = z.toJSONSchema(root, {
    io,
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const reference = zodSchema === (root as unknown) ? undefined : referenceTo(zodSchema, io);
      if (reference !== undefined) {
        for (const keyword of Object.keys(jsonSchema)) delete jsonSchema[keyword];
        Object.assign(jsonSchema, reference);
      }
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

function schemaOf(schema: z.ZodType, io: Direction): Json {
  return referenceTo(schema, io) ?? definitionOf(schema, io);
}

function parametersOf({ path, query, headers = {} }: Route): Json[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => {
    return { name, in: "path", required: true, schema: { type: "string" } };
  });
  const inQuery = Object.entries(query?.shape ?? {}).map(([name, field]) => {
    const { description, ...schema } = definitionOf(field, "input");
    return { name, in: "query", description, schema };
  });
  const inHeaders = Object.entries(headers).map(([name, description]) => {
    return { name, in: "header", description, schema: { type: "string" } };
  });
  return [...inPath, ...inQuery, ...inHeaders];
}

function operationOf(name: string, route: Route): Json {
  const { summary, callers, body, takes, statuses, response } = route;
  const content = {
    ...(body && { "application/json": { schema: schemaOf(body, "input") } }),
    ...(takes === "table" && { "text/csv": {}, "text/tab-separated-values": {} }),
    ...(takes && BYTES),
  };
  const answer = {
    "application/json": { schema: schemaOf(response, "output") },
    ...(route.gives && BYTES),
  };
  const successes = statuses.map((status) => [
    status,
    status === 302
      ? { description: "It is at this address for five minutes", headers: { Location: { schema: { type: "string" } } } }
      : { description: STATUS_TEXTS[status], content: answer },
  ]);
  return {
    operationId: name,
    summary,
    ...(callers === "anyone" ? { security: [] } : { description: `Callers: ${callers.join(", ")}.` }),
    parameters: parametersOf(route),
    ...((body ?? takes) && { requestBody: { required: !(body instanceof z.ZodOptional), content } }),
    responses: { ...Object.fromEntries(successes), default: { $ref: "#/components/responses/Problem" } },
  };
}

export function openApiDocument(): Json {
  const paths: Record<string, Json> = {};
  for (const [name, route] of SUBJECTS.flatMap(([, , routes]) => Object.entries(routes))) {
    paths[route.path] = { ...paths[route.path], [route.method.toLowerCase()]: operationOf(name, route) };
  }
  const schemas = (["input", "output"] as const).flatMap((io) =>
    Object.entries(COMPONENTS[io]).map(([name, schema]) => [name, definitionOf(schema, io)]),
  );
  const problem = { "application/problem+json": { schema: schemaOf(problemSchema, "output") } };
  return {
    openapi: "3.1.0",
    info: {
      title: "edgefair",
      version: "1",
      description: "A clearing house for transshipment links. Amounts in answers are exact, and are given as text.",
      license: { name: "MIT", identifier: "MIT" },
    },
    security: [{ key: [] }],
    paths,
    components: {
      securitySchemes: { key: { type: "http", scheme: "bearer" } },
      responses: { Problem: { description: "What is wrong, as in RFC 9457", content: problem } },
      schemas: Object.fromEntries(schemas),
    },
  };
}
