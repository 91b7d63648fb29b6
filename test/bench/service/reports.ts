// Many operators report at once, and the next round must hold every figure.
import assert from "node:assert/strict";
import pMap from "p-map";
import { familyMarket } from "../families.ts";
import { count, dollars, percentile, printTable, time } from "./figures.ts";
import { withServer } from "./server.ts";

const AT_ONCE = { concurrency: 32 };

/** A market of the family whose links have ids and operators. It comes with and without its capacities. */
export function operatedMarket(family, size, chooseOperator) {
  const market = familyMarket(family, size);
  market.links = market.links.map((link, index) => ({ id: `e${index}`, ...link, operator: chooseOperator(index) }));
  return { market, unreported: { ...market, links: market.links.map(({ capacity: _, ...link }) => link) } };
}

/** Each operator's client, and the rows that it has to report. */
export async function createOperators({ links }, { admin, marketFor }) {
  const operators = new Map();
  for (const { id, capacity, operator } of links) {
    if (!operators.has(operator)) operators.set(operator, { rows: [] });
    operators.get(operator).rows.push({ link: id, capacity });
  }
  const issueKey = async ([id, operator]) => {
    operator.key = (await admin.issueKey(id)).key;
    operator.client = marketFor(operator.key);
  };
  await pMap(operators, issueKey, AT_ONCE);
  return operators;
}

export async function benchReports({ checkout, links, operators: operatorCount, rowsInRequest }) {
  const { market, unreported } = operatedMarket("sparse", links, (index) => `o${index % operatorCount}`);
  const measure = async (server, rowsEach) => {
    await server.admin.put(unreported);
    const operators = [...(await createOperators(market, server)).values()];
    const requests = [];
    for (let first = 0; first < operators[0].rows.length; first += rowsEach) {
      for (const { client, rows } of operators) requests.push({ client, rows: rows.slice(first, first + rowsEach) });
    }
    const latencies = [];
    const send = async ({ client, rows }) => {
      const start = performance.now();
      await client.report(rows);
      latencies.push((performance.now() - start) / 1000);
    };
    const { seconds, bill } = await server.metered(() => pMap(requests, send, AT_ONCE));
    const round = await server.clear();
    const result = await server.admin.result();
    const lost = market.links.filter(({ capacity }, index) => result.links[index].capacity !== capacity).length;
    assert.equal(lost, 0, "the round lacks reports that were acknowledged");
    return {
      "Links a request": rowsEach,
      Requests: count(requests.length),
      Time: time(seconds),
      "Links a second": count(links / seconds),
      "Requests a second": count(requests.length / seconds),
      Median: time(percentile(latencies, 0.5)),
      "99th percentile": time(percentile(latencies, 0.99)),
      Lost: lost,
      "Cost without Lambda": dollars(bill.dollars - bill.forLambda),
      "Gate to publication": time(round.seconds),
    };
  };
  const rows = [];
  for (const rowsEach of rowsInRequest) rows.push(await withServer(checkout, (server) => measure(server, rowsEach)));
  printTable(`${count(links)} link reports from ${count(operatorCount)} operators`, rows);
}
