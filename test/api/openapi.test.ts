import { readFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { openApiDocument } from "../../lib/api/openapi.ts";
import { routes } from "../../lib/api/routes.ts";
import { tourOf } from "../functions/tour.ts";

const document = JSON.parse(JSON.stringify(openApiDocument()));

/** The document lets answers gain fields. Today's answers must have none that it does not name. */
const closed = JSON.parse(JSON.stringify(document), (_, value) =>
  value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value,
);
const ajv = new Ajv({ strict: false, formats: { "date-time": (text) => !Number.isNaN(Date.parse(text)) } });
ajv.addSchema(closed, "api");

function faultsOf(value, ...steps) {
  const pointer = steps.map((step) => encodeURIComponent(`${step}`.replaceAll("/", "~1"))).join("/");
  const validate = ajv.getSchema(`api#/${pointer}/schema`);
  return validate(value) ? [] : validate.errors;
}

test.each(Object.keys(routes))("the requests and answers of %s are as the document says", async (name) => {
  const { path, method } = routes[name];
  const operation = ["paths", path, method.toLowerCase()];
  const { keys, body: sent, callAs } = await tourOf(name);
  if (sent && routes[name].body)
    expect(faultsOf(sent, ...operation, "requestBody", "content", "application/json")).toEqual([]);
  for (const caller of Object.keys(keys)) {
    const { status, headers, body } = await callAs(caller);
    const response = status < 400 ? [...operation, "responses", status] : ["components", "responses", "Problem"];
    expect(faultsOf(body, ...response, "content", headers["content-type"]), caller).toEqual([]);
    if (name === "openApi" && status === 200) expect(body).toEqual(document);
  }
});

test("the document refuses an answer of another shape", () => {
  const row = { id: "a", from: "s", to: "d", capacity: "1", level: null, allocation: "1", reason: "full" };
  const answer = ["paths", routes.listAllocations.path, "get", "responses", 200, "content", "application/json"];
  expect(faultsOf({ items: [row], next: null }, ...answer)).toEqual([]);
  for (const slip of [{ capacity: 1 }, { id: 7 }, { reason: "luck" }, { extra: 1 }, { allocation: undefined }]) {
    expect(faultsOf({ items: [{ ...row, ...slip }], next: null }, ...answer)).not.toEqual([]);
  }
});

/** Every operation, parameter, status, field and listed value of a document, each as one line. */
function listFacts(api) {
  const facts = new Set();
  const visit = (node, place) => {
    if (node?.$ref)
      return visit(
        node.$ref
          .split("/")
          .slice(1)
          .reduce((parent, step) => parent[step], api),
        place,
      );
    if (typeof node !== "object" || node === null) return;
    facts.add(place);
    for (const value of node.enum ?? ("const" in node ? [node.const] : [])) facts.add(`${place} = ${value}`);
    for (const inner of [node.schema, node.items, node.anyOf, node.oneOf].flat()) visit(inner, place);
    for (const { name } of node.parameters ?? []) facts.add(`${place} ?${name}`);
    for (const group of [node.properties, node.responses, node.content, node.requestBody?.content]) {
      for (const [name, inner] of Object.entries(group ?? {})) visit(inner, `${place} ${name}`);
    }
  };
  for (const [path, methods] of Object.entries(api.paths)) {
    for (const [method, operation] of Object.entries(methods))
      visit(operation, `${method} ${path} ${operation.operationId}`);
  }
  return facts;
}

// Programs are written against the released document.
test("it has all that the first release's document had", () => {
  const released = listFacts(JSON.parse(readFileSync(new URL("../fixtures/openapi.json", import.meta.url), "utf8")));
  const facts = listFacts(document);
  expect(released.size).toBeGreaterThan(1000);
  expect([...released].filter((fact) => !facts.has(fact))).toEqual([]);
});

test("a switch is a boolean, and a limit a number", () => {
  const { parameters } = document.paths[routes.listAllocations.path].get;
  expect(Object.fromEntries(parameters.map(({ name, schema }) => [name, schema.type]))).toMatchObject({
    explain: "boolean",
    limit: "integer",
  });
});

test("it promises no periods or priorities, which the service refuses", () => {
  const text = JSON.stringify(document);
  expect(text.match(/"(?:periods|delay|opening|closing|priority|priorities)"|"enum":\[[\d,]*3\]/g)).toBeNull();
  expect(document.components.schemas.Network.properties.format.enum).toEqual([1, 2]);
});
