// The kinds of table, and the titles by which their columns are known. Titles stand best first, as `toTitleKey` gives them.
import { type FieldTable, fieldNames, LINK_TERMS, NODE_TERMS } from "../../market/fields.ts";
import type { Field, TableKind } from "../options.ts";

type Titles = Readonly<Partial<Record<Field, readonly string[]>>>;

export interface Layout {
  readonly kind: TableKind;
  readonly titles: Titles;
  /** A header holds all the fields of one of these. */
  readonly required: readonly (readonly Field[])[];
  /** Fields that are read only by the `column` option. A column with one of these titles gets a note that says so. */
  readonly onRequest?: Titles;
  /** Other fields that the `column` option may name for this layout's own. */
  readonly aliases?: Readonly<Partial<Record<Field, Field>>>;
}

const TERMS = { ...LINK_TERMS, ...NODE_TERMS };

/** Amounts in the market's unit. */
export const QUANTITIES: readonly Field[] = ["capacity", "supply", "demand", "balance", "amount"];
export const NUMBERS: readonly Field[] = [
  ...QUANTITIES,
  ...fieldNames(TERMS).filter((term) => TERMS[term].type === "number"),
];
/** The fields that say what a row is about. */
export const NAMES: readonly Field[] = ["id", "link", "from", "to", "node", "supplier", "demander"];

const words = (text: string): string[] => text.split(" ");
const end = (text: string): string[] =>
  words(text).flatMap((word) => ["", "node", "id", "nodeid", "name", "bus"].map((ending) => word + ending));

const FROM = end("from supplier source origin tail start src");
const TO = end("to demander target destination head end dest dst sink");
export const CAPACITY_TITLES = words(
  "capacity upperbound upperlimit upper ub maxcapacity maxflow maximum max cap capacities limit",
);
const COST = words("cost unitcost costperunit costs shippingcost transportcost");
const TWO_WAY = words("twoway bidirectional bothways undirected reversible");
const OPERATOR = words("operator carrier");
const LINK_ID = words("id link linkid arc arcid edge edgeid");
const NODE_ID = words("node nodeid id name nodename vertex location place site city bus");

/**
 * Any term can be read on request, but only those among a layout's `titles` are guessed. A "weight" can be a mass as well
 * as a share, and a column that a release left out must not start to change a market.
 */
const titleByName = (terms: FieldTable): Titles =>
  Object.fromEntries(fieldNames(terms).map((term) => [term, [term.toLowerCase()]]));
const LINK_TERM_TITLES = { ...titleByName(LINK_TERMS), cost: COST, twoWay: TWO_WAY };
const NODE_TERM_TITLES = titleByName(NODE_TERMS);

export const SUPPLY_TITLES = words("supply supplies");
export const DEMAND_TITLES = words("demand demands requirement requirements");

const LINK_ALIASES = { link: "id", supplier: "from", demander: "to" } as const;
const NODE_OPERATORS = { supplierOperator: ["supplieroperator"], demanderOperator: ["demanderoperator"] };
const LINK_TITLES = { id: LINK_ID, from: FROM, to: TO, capacity: CAPACITY_TITLES, operator: OPERATOR };
const END_AMOUNTS = { supply: SUPPLY_TITLES, demand: DEMAND_TITLES, ...NODE_OPERATORS };
const NODE_TITLES = {
  operator: ["operator"],
  lon: words("lon longitude lng long"),
  lat: words("lat latitude"),
};

/** A header has the first of these that fits. */
export const MARKET_LAYOUTS: readonly Layout[] = [
  // The first release's table, in which no further title may change the market.
  {
    kind: "market",
    titles: {
      id: words("id link linkid"),
      from: words("from supplier"),
      to: words("to demander"),
      capacity: ["capacity"],
      supply: ["supply"],
      demand: ["demand"],
      operator: ["operator"],
      ...NODE_OPERATORS,
    },
    required: [["from", "to", "capacity", "supply", "demand"]],
    onRequest: { ...LINK_TERM_TITLES, operator: OPERATOR },
    aliases: LINK_ALIASES,
  },
  {
    kind: "market",
    titles: { ...LINK_TITLES, ...END_AMOUNTS },
    required: [["from", "to", "capacity", "supply", "demand"]],
    onRequest: LINK_TERM_TITLES,
    aliases: LINK_ALIASES,
  },
  {
    kind: "market",
    titles: { ...LINK_TITLES, ...END_AMOUNTS, cost: COST },
    required: [["from", "to", "cost", "supply", "demand"]],
    onRequest: LINK_TERM_TITLES,
    aliases: LINK_ALIASES,
  },
  {
    kind: "links",
    titles: { ...LINK_TITLES, ...END_AMOUNTS, cost: COST, twoWay: TWO_WAY },
    required: [
      ["from", "to", "capacity"],
      ["from", "to", "cost"],
    ],
    onRequest: LINK_TERM_TITLES,
    aliases: LINK_ALIASES,
  },
  {
    kind: "nodes",
    titles: {
      node: NODE_ID,
      supply: SUPPLY_TITLES,
      demand: DEMAND_TITLES,
      balance: words("balance imbalance net netsupply netdemand netflow supplydemand demandsupply injection b"),
      ...NODE_TITLES,
    },
    required: [
      ["node", "supply", "demand"],
      ["node", "balance"],
    ],
    onRequest: NODE_TERM_TITLES,
    aliases: { id: "node" },
  },
  {
    kind: "nodes",
    titles: {
      node: NODE_ID,
      type: words("type kind role nodetype"),
      amount: words("amount quantity qty volume value"),
      ...NODE_TITLES,
    },
    required: [["node", "type", "amount"]],
    onRequest: NODE_TERM_TITLES,
    aliases: { id: "node" },
  },
  {
    kind: "suppliers",
    titles: {
      node: [...end("supplier source origin"), ...NODE_ID, ...words("plant factory warehouse")],
      supply: SUPPLY_TITLES,
      ...NODE_TITLES,
      operator: words("operator supplieroperator"),
    },
    required: [["node", "supply"]],
    onRequest: NODE_TERM_TITLES,
    aliases: { id: "node", supplier: "node", supplierOperator: "operator" },
  },
  {
    kind: "demanders",
    titles: {
      node: [...end("demander destination target sink"), ...NODE_ID, ...words("customer market store warehouse")],
      demand: DEMAND_TITLES,
      ...NODE_TITLES,
      operator: words("operator demanderoperator"),
    },
    required: [["node", "demand"]],
    onRequest: NODE_TERM_TITLES,
    aliases: { id: "node", demander: "node", demanderOperator: "operator" },
  },
];

/** The terms that are read by their titles only in a market with periods. */
export const PERIOD_TERMS: readonly Field[] = ["weight", ...fieldNames(TERMS).filter((term) => "since" in TERMS[term])];

/** The terms that mean nothing without periods. */
export const TIME_TERMS: readonly Field[] = ["delay", "opening", "closing"];

/** Time series may give all the amounts, so a list of nodes may have only terms. */
const NODES_WITHOUT_AMOUNTS: Layout = {
  kind: "nodes",
  titles: { node: NODE_ID, ...NODE_TITLES },
  required: (["priority", "weight", "operator", "lon"] as const).map((term) => ["node", term]),
  onRequest: NODE_TERM_TITLES,
  aliases: { id: "node" },
};

export const PERIOD_LAYOUTS: readonly Layout[] = [...MARKET_LAYOUTS, NODES_WITHOUT_AMOUNTS].map((layout) => {
  const terms = Object.entries(layout.onRequest ?? {}).filter(([term]) => PERIOD_TERMS.includes(term as Field));
  return {
    ...layout,
    titles: { ...layout.titles, ...Object.fromEntries(terms) },
    required: layout.kind === "links" ? [...layout.required, ["from", "to"]] : layout.required,
  };
});

const time = (text: string): string[] =>
  words(text).flatMap((word) => ["", "date", "datetime", "time", "at"].map((ending) => word + ending));

export const REPORT_LAYOUTS: readonly Layout[] = [
  {
    kind: "reports",
    titles: {
      link: words("link linkid id"),
      // Either pair may hold a link's ends or a row's dates. Their cells tell which.
      from: words("from source origin"),
      to: words("to target destination"),
      effectiveAt: time("effective effectivefrom validfrom datefrom fromdate start starts begin begins outagestart"),
      expiresAt: time("expires expiry validuntil validto until till dateto todate end ends finish stop outageend"),
      capacity: ["capacity", "availablecapacity", "remainingcapacity"],
      node: ["node", "nodeid"],
      supplier: ["supplier"],
      supply: ["supply"],
      demander: ["demander"],
      demand: ["demand"],
    },
    required: [
      ["link", "capacity"],
      ["from", "to", "capacity"],
      ["supplier", "supply"],
      ["demander", "demand"],
      ["node", "supply"],
      ["node", "demand"],
    ],
    aliases: { id: "link" },
  },
];
