// The byte readers are held to zod: the same files taken, the same values, and the same words and place in a refusal.
import { expect, test } from "vitest";
import { marketSchema, networkSchema } from "../../lib/market/market-schema.ts";
import { parseMarket, scanMarketJson } from "../../lib/market/read-market.ts";
import { writeMarketJson } from "../../lib/market/write-market.ts";
import { parseResult, readResultJson } from "../../lib/proof/read-result.ts";
import { solve } from "../../lib/solve.ts";
import { InputError } from "../../lib/support/input-error.ts";
import { parseJson } from "../../lib/support/json.ts";
import { TextColumn } from "../../lib/support/text-column.ts";
import { seeded, smallMarket, smallNetwork, smallPeriodMarket } from "../support/random.ts";

const readMarketJson = (bytes) => parseMarket(scanMarketJson(bytes));

const VALUES = [
  ...["0", "7", "1.5", "1.50", "01", "1.", ".5", "-1", "-0", "1e3", "1E-2", "0.0000001", "0.30000000000000004"].flatMap(
    (n) => [n, `"${n}"`],
  ),
  ...[
    "9007199254740993",
    "2147483648",
    `"${"9".repeat(24)}"`,
    `"${"9".repeat(25)}"`,
    `"0.${"1".repeat(24)}"`,
    `"0.${"1".repeat(25)}"`,
  ],
  ...[
    '"4/6"',
    '"1/0"',
    '"1/03"',
    '"unlimited"',
    '"Unlimited"',
    "unlimited",
    '" 5"',
    '""',
    '"full"',
    '"true"',
    '"null"',
  ],
  ...[
    "true",
    "false",
    "null",
    "nulll",
    "nul",
    "[]",
    "{}",
    '{"id":1}',
    `${"[".repeat(30)}${"]".repeat(30)}`,
    `${"[".repeat(29)}${"]".repeat(29)}`,
  ],
  ...[
    '"Köln"',
    '"🚢"',
    '"a\\"b"',
    '"a\\\\"',
    '"\\u0073\\u0030"',
    '"\\ud800"',
    '"\\x"',
    '"a\tb"',
    '"\uFEFFa"',
    "\uFEFF1",
    '"},{"',
  ],
  ...[`"${"é".repeat(256)}"`, `"${"x".repeat(256)}"`, `"${"x".repeat(257)}"`, `"${"x".repeat(515)}"`],
];
const LISTS = [
  '["1","2"]',
  "[1,2]",
  '["1",null]',
  '["1",]',
  '[,"1"]',
  '["1""2"]',
  '["1,2"]',
  '["1]"]',
  '["1\\",\\"2"]',
  '["\\u0031"]',
  '[""]',
  '["]',
  "[[1]]",
  "[01]",
  "[true,false]",
  '["full"]',
  '"[1]"',
  '["1"',
];
const KEYS = [
  "delay",
  "opening",
  "priority",
  "taken",
  "id",
  "from",
  "capacity",
  "twoWay",
  "cost",
  "weight",
  "lon",
  "level",
  "reversed",
  "scheduled",
  "minimum",
  "__proto__",
  "\\u0069d",
  "links",
];
const TOKEN = /"(?:[^"\\]|\\.)*"|[^\s",:[\]{}]+|\S/g;

function mutate(text, random) {
  const tokens = text.match(TOKEN);
  const any = (keep = () => true) => random.pick([...tokens.keys()].filter(keep));
  const value = () => any((at) => tokens[at - 1] === ":" && !"[{".includes(tokens[at]));
  const replaceValue = () => tokens.splice(value(), 1, random.pick(random.pick([VALUES, VALUES, LISTS])));
  const isItem = (at) => /^[[,]$/.test(tokens[at - 1]) && /^[\],]$/.test(tokens[at + 1]);
  for (let changes = random.between(0, 2); changes > 0; changes--) {
    random.pick([
      replaceValue,
      replaceValue,
      () =>
        tokens.splice(
          any((at) => tokens[at] === "}"),
          0,
          `,"${random.pick(KEYS)}":${random.pick(VALUES)}`,
        ),
      () => tokens.splice(any(isItem) ?? 0, 1, random.pick(VALUES)),
      () => tokens.splice(value() - 2, 4),
      () => tokens.splice(any(), 1, random.pick(["", ",", "]", "}", random.pick(VALUES)])),
      () => tokens.splice(any(), 0, random.pick([" ", "\r\n\t", "\f", "\u00a0", ","])),
    ])();
  }
  return random.pick(["", "", "\uFEFF"]) + tokens.join(random.pick(["", "", " ", "\n"]));
}

function outcome(read) {
  try {
    const plain = (_, value) => (value instanceof TextColumn || ArrayBuffer.isView(value) ? [...value] : value);
    return { taken: JSON.stringify(read(), plain) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refused: error.message };
  }
}

const marketFor = (seed) =>
  seed % 2 === 0 ? smallMarket(seed, { nodes: 2, links: 3 }) : smallNetwork(seed, { nodes: 3, links: 3 });

const overTime = (seed) => smallPeriodMarket(seed, { nodes: 3, links: 2, periods: 2 });

test.each([
  ["market", marketFor, readMarketJson, parseMarket],
  ["result", (seed) => solve(marketFor(seed), seed % 3 === 0 ? { lot: 1 } : {}), readResultJson, parseResult],
  ["market with periods", overTime, readMarketJson, parseMarket],
  [
    "result with periods",
    (seed) => solve(overTime(seed), seed % 3 === 0 ? { lot: 1 } : {}),
    readResultJson,
    parseResult,
  ],
])("a %s reads the same from bytes as from parsed JSON", (_, documentFor, readBytes, readDocument) => {
  const counts = { taken: 0, refused: 0 };
  for (let seed = 0; seed < 150; seed++) {
    const [original, random] = [JSON.stringify(documentFor(seed)), seeded(seed)];
    for (let attempt = 0; attempt < 20; attempt++) {
      const text = mutate(original, random);
      const expected = outcome(() => readDocument(parseJson(text)));
      expect(
        outcome(() => readBytes(Buffer.from(text))),
        text,
      ).toEqual(expected);
      counts[Object.keys(expected)[0]]++;
    }
  }
  expect(Math.min(counts.taken, counts.refused)).toBeGreaterThan(800);
});

test("a market that is taken has the values that its zod schema gives, and is written back whole", () => {
  let taken = 0;
  for (let seed = 0; seed < 1500; seed++) {
    const text = mutate(JSON.stringify(marketFor(seed)), seeded(seed));
    if (outcome(() => readMarketJson(Buffer.from(text))).refused) continue;
    const market = readMarketJson(Buffer.from(text));
    const given = (_, value) => (value === null || value === false ? undefined : value);
    const defined = JSON.parse(
      JSON.stringify((seed % 2 === 0 ? marketSchema : networkSchema).parse(parseJson(text)), given),
    );
    expect(JSON.parse(Buffer.concat([...writeMarketJson(market)])), text).toMatchObject(defined);
    taken++;
  }
  expect(taken).toBeGreaterThan(400);
});

test("bytes that are not UTF-8 are refused, not replaced", () => {
  const bytes = Buffer.from('{"nodes":[{"id":"K\xf6ln"}],"links":[]}', "latin1");
  expect(() => readMarketJson(bytes)).toThrow(/not UTF-8/);
});
