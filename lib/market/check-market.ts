// What must hold between a market's fields, once each is valid by itself.
import { limits } from "../limits.ts";
import { Faults, refuse } from "../support/input-error.ts";
import { counted, withCommas } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import { type FieldTable, fieldNames, ROW_FIELDS } from "./fields.ts";
import { refuseFreeCycles } from "./free-cycles.ts";
import { findNodeList, hasTwoLists, isStore, type Market, nameLink, nameNode } from "./market.ts";
import { toCalendar } from "./periods.ts";
import { findScale } from "./scale.ts";
import { hasSeries, isSeries, measureSeries } from "./series.ts";

const USE_NODES = 'list the nodes under "nodes" in place of "suppliers" and "demanders"';

/** Throws an InputError with places such as `links[3].delay`. */
export function checkMarket(market: Market): void {
  const { settings, nodes, links } = market;
  if (hasTwoLists(market)) checkTwoLists(market);
  if (settings.periods !== undefined) {
    refuseLargeUnrolling(market, settings.periods.count);
    toCalendar(settings.periods);
  }
  const faults = new Faults();
  checkSeries(market, faults);
  if (![links.delay, links.opening, links.closing, links.priority].every(({ isBlank }) => isBlank)) {
    for (let link = 0; link < links.id.length; link++) {
      const fault = findTimeFault(market, link);
      if (fault !== undefined) faults.add(["links", link, fault[0]], `${nameLink(market, link)} ${fault[1]}`);
    }
  }
  faults.throwAny();
  if (!hasTwoLists(market)) refuseFreeCycles(market);
  // With periods, the same is refused on unrolling.
  if (settings.periods !== undefined) return;
  for (const group of [[nodes.supply, nodes.demand, links.capacity], [links.cost], [links.weight, nodes.weight]]) {
    findScale(group);
  }
}

function checkTwoLists({ settings, links }: Market): void {
  if (settings.periods !== undefined) refuse(["periods"], `need a market of nodes; ${USE_NODES}`);
  if (links.twoWay.isBlank) return;
  refuse(
    ["links", links.twoWay.firstGiven, "twoWay"],
    `a link from a supplier to a demander runs one way; ${USE_NODES}`,
  );
}

function refuseLargeUnrolling({ nodes, links }: Market, count: number): void {
  for (const [noun, rows, limit] of [
    ["link", links.id.length, limits.links],
    ["node", nodes.id.length, limits.nodes],
  ] as const) {
    if (rows * count <= limit) continue;
    const size = `${counted(rows, noun)} times ${counted(count, "period")}`;
    refuse(["periods", "count"], `${size} is more than the limit of ${withCommas(limit)}`);
  }
  let bytes = 0;
  for (const column of [links.capacity, links.cost, links.weight, nodes.supply, nodes.demand, nodes.weight]) {
    for (let row = 0; row < column.length; row++) {
      bytes += (column.starts[row + 1] - column.starts[row]) * (isSeries(column, row) ? 1 : count);
    }
  }
  if (bytes <= limits.fileBytes) return;
  const limit = `the limit of ${limits.fileBytes / 2 ** 20} MiB`;
  refuse(["periods", "count"], `written out for each period, the amounts would pass ${limit}; give them fewer digits`);
}

function checkSeries(market: Market, faults: Faults): void {
  const count = market.settings.periods?.count;
  for (const [kind, columns] of [
    ["link", market.links],
    ["node", market.nodes],
  ] as const) {
    const table: FieldTable = ROW_FIELDS[kind];
    for (const field of fieldNames(table).filter((name) => table[name].isByPeriod)) {
      const column: TextColumn = Reflect.get(columns, field);
      for (let row = hasSeries(column) ? 0 : column.length; row < column.length; row++) {
        if (!isSeries(column, row) || measureSeries(column, row) === count) continue;
        const list = kind === "link" ? { kind, start: 0 } : findNodeList(market, row);
        const name = kind === "link" ? nameLink(market, row) : nameNode(market, row);
        const periods = count === undefined ? 'no "periods"' : counted(count, "period");
        const fault = `${name} has a list of ${counted(measureSeries(column, row), "value")}, but the market has ${periods}`;
        faults.add([`${list.kind}s`, row - list.start, field], fault);
      }
    }
  }
}

function findTimeFault(market: Market, link: number): [field: string, fault: string] | undefined {
  const { settings, links } = market;
  const delay = Number(links.delay.at(link));
  const [hasOpening, hasClosing] = [links.opening.has(link), links.closing.has(link)];
  if (delay > 0 && settings.periods === undefined) return ["delay", 'has a delay, but the market has no "periods"'];
  if (delay > 0 && links.twoWay.has(link)) {
    return ["delay", "is two-way, so it cannot have a delay; give each direction a link of its own"];
  }
  if (hasOpening && delay === 0) return ["opening", "has no delay, so no goods can be under way on it"];
  if (isSeries(links.opening, link) && measureSeries(links.opening, link) > delay) {
    const amounts = counted(measureSeries(links.opening, link), "opening amount");
    return ["opening", `has ${amounts}, but a delay of ${delay} has room for no more than ${delay}`];
  }
  if (hasClosing && !isStore(market, link)) {
    return ["closing", "is no store, so it has no closing; a store runs from a node to itself with a delay of 1"];
  }
  if (links.priority.has(link) && !hasClosing) {
    return [
      "priority",
      "has a priority, which on a link is that of a store's closing; give it a closing, or give the priority to a node",
    ];
  }
  return undefined;
}
