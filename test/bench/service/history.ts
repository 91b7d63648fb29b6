// Round after round in one market, each after new reports, to show that history adds no cost.
import { billColumns, count, printTable, time } from "./figures.ts";
import { createOperators, operatedMarket } from "./reports.ts";
import { withServer } from "./server.ts";

const LINKS = 200;
const OPERATORS = 4;

export async function benchHistory({ checkout, rounds }) {
  const { market, unreported } = operatedMarket("sparse", LINKS, (index) => `o${index % OPERATORS}`);
  const measured = await withServer(checkout, async (server) => {
    await server.admin.put(unreported);
    const operators = [...(await createOperators(market, server)).values()];
    const cleared = [];
    while (cleared.length < rounds) {
      // Were no amount to change, the round would not be solved.
      operators[0].rows[0].capacity = `${cleared.length}`;
      await Promise.all(operators.map(({ client, rows }) => client.report(rows)));
      cleared.push(await server.clear());
    }
    return cleared;
  });
  const shown = new Set([2, 10, 100, rounds].filter((round) => round <= rounds));
  printTable(
    `${count(rounds)} rounds of ${LINKS} links`,
    [...shown].map((round) => ({
      Round: count(round),
      "Gate to publication": time(measured[round - 1].seconds),
      ...billColumns(measured[round - 1].bill),
    })),
  );
}
