// The OpenAPI 3.1 document, made from the table of routes and its zod schemas.
import * as z from "zod";
import { marketSchema } from "../legacy/market/market.ts";
import { signedManifestSchema } from "../signed/manifest.ts";
import { rowProofSchema } from "../signed/row.ts";
import { problemSchema } from "./common.ts";
import { callerSchema, keySchema, newKeySchema } from "./keys.ts";
import { currentLinkSchema, currentNodeSchema, marketSummarySchema, operatorSchema, uploadSchema } from "./markets.ts";
import { receiptSchema, reportBodySchema, reportSchema } from "./reports.ts";
import {
  explainedAllocationSchema,
  historyEntrySchema,
  nodeAllocationSchema,
  roundSchema,
  signedResultSchema,
} from "./rounds.ts";
import { type Route, routes } from "./routes.ts";

type Json = Record<string, unknown>;
type Direction = "input" | "output";

const COMPONENTS: Record<Direction, Record<string, z.ZodType>> = {
  input: { Market: marketSchema, ReportBody: reportBodySchema },
  output: {
    Problem: problemSchema,
    Caller: callerSchema,
    MarketSummary: marketSummarySchema,
    Upload: uploadSchema,
    Operator: operatorSchema,
    CurrentLink: currentLinkSchema,
    CurrentNode: currentNodeSchema,
    Key: keySchema,
    NewKey: newKeySchema,
    Receipt: receiptSchema,
    Report: reportSchema,
    Round: roundSchema,
    SignedManifest: signedManifestSchema,
    Allocation: explainedAllocationSchema,
    NodeAllocation: nodeAllocationSchema,
    RowProof: rowProofSchema,
    SignedResult: signedResultSchema,
    HistoryEntry: historyEntrySchema,
  },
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

function parametersOf(name: string, { path, query }: Route): Json[] {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => {
    return { name, in: "path", required: true, schema: { type: "string" } };
  });
  const inQuery = Object.entries(query?.shape ?? {}).map(([name, field]) => {
    const { description, ...schema } = definitionOf(field, "input");
    return { name, in: "query", description, schema };
  });
  const description = "A retry with the same key gets the first receipt, and never undoes a later report";
  const idempotency = { name: "Idempotency-Key", in: "header", description, schema: { type: "string" } };
  return [...inPath, ...inQuery, ...(name === "report" ? [idempotency] : [])];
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
    ...(name === "getResult" && BYTES),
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
    parameters: parametersOf(name, route),
    ...((body ?? takes) && { requestBody: { required: !(body instanceof z.ZodOptional), content } }),
    responses: { ...Object.fromEntries(successes), default: { $ref: "#/components/responses/Problem" } },
  };
}

export function openApiDocument(): Json {
  const paths: Record<string, Json> = {};
  for (const [name, route] of Object.entries<Route>(routes)) {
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
