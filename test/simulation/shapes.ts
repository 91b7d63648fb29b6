// The markets that a run clears, and the amounts in them that operators report.

export const OPERATORS = ["bargeco", "railco", "truckco"];

/** Has no link and no operator. Its supply is the edition's number, so a result shows which edition it cleared. */
const stamp = (number) => ({ id: "stamp", supply: String(number) });

export function drawMarket(random, schedule) {
  const { pick } = random;
  const shape = pick(["two lists", "two lists", "network", "network"]);
  const agents = pick(shape === "network" ? ["both", "both", "links"] : ["links", "links", "both"]);
  const owned = (index) => (agents === "both" ? { operator: OPERATORS[index] } : {});
  const suppliers = [stamp(0), { id: "s0", supply: "20", ...owned(0) }, { id: "s1", supply: "15" }];
  const demanders = [
    { id: "d0", demand: "12", ...owned(1) },
    { id: "d1", demand: "30", ...owned(2) },
  ];
  const nodes = shape === "network" ? { nodes: [...suppliers, { id: "hub" }, ...demanders] } : { suppliers, demanders };
  const market = { schedule, agents, rule: pick(["edge-fair", "egalitarian"]), unit: "t", ...nodes };
  return { ...market, links: Array.from({ length: 5 }, (_, index) => drawLink(random, market, index)) };
}

function drawLink({ pick }, market, index) {
  const link = { id: `e${index}`, operator: OPERATORS[index % OPERATORS.length], capacity: pick([null, "7"]) };
  const [supplier, demander] = [pick(["s0", "s1"]), pick(["d0", "d1"])];
  if (market.nodes === undefined) return { ...link, from: supplier, to: demander };
  const [from, to] = pick([
    [supplier, "hub"],
    ["hub", demander],
    [supplier, demander],
  ]);
  return { ...link, from, to, ...pick([{}, { cost: "2" }, { twoWay: true }, { weight: "1.5" }]) };
}

/** It adds a link, and drops one or hands a row over. A row never returns to a past operator. */
export function drawEdition(random, market, number) {
  const next = structuredClone(market);
  (next.nodes ?? next.suppliers)[0] = stamp(number);
  next.links.push(drawLink(random, market, 4 + number));
  if (random.next() < 0.3) next.links.splice(random.between(0, next.links.length - 1), 1);
  else {
    const { holder } = random.pick(listAmounts(next).filter(({ operator }) => operator !== undefined));
    holder.operator = OPERATORS[OPERATORS.indexOf(holder.operator) + 1] ?? holder.operator;
  }
  if (random.next() < 0.25) next.unit = `unit ${number}`;
  return next;
}

export const readStamp = (marketOrResult) => Number((marketOrResult.nodes ?? marketOrResult.suppliers)[0].supply);

/** The amounts that reports may set, in the order of a result's `setBy`. It takes a market or a result. */
export function listAmounts({ links, nodes, suppliers, demanders }, agents = "both") {
  const list = (holders, kind, field) =>
    holders.map((holder) => ({ kind, field, holder, id: holder.id, operator: holder.operator, amount: holder[field] }));
  const ofNodes = nodes
    ? [...list(nodes, "node", "supply"), ...list(nodes, "node", "demand")]
    : [...list(suppliers, "supplier", "supply"), ...list(demanders, "demander", "demand")];
  return [...list(links, "link", "capacity"), ...(agents === "both" ? ofNodes : [])];
}

/** What an operator may report: any amount of its links, and those that its nodes were given. */
export function listReportable(market) {
  return listAmounts(market).filter(({ operator, amount }) => operator !== undefined && amount !== undefined);
}

export const isRowFor = (row, { kind, id, field }) => row[kind] === id && field in row;
export const readRowAmount = (row) => row.capacity ?? row.supply ?? row.demand;
