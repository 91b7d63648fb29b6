import { expect, test } from "vitest";
import { bottlenecksOf } from "../../lib/analysis/bottlenecks.ts";
import { solve } from "../../lib/index.ts";
import { formatAmount } from "../../web/format.ts";
import { layOut } from "../../web/picture/layout.ts";
import { summarise } from "../../web/picture/summary.ts";

function marketOf(nodes) {
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  return {
    suppliers: times(nodes, (node) => ({ id: `s${node}`, supply: node === 0 ? 5000 : (node * 7) % 23 })),
    demanders: times(nodes, (node) => ({ id: `d${node}`, demand: (node * 5) % 31 })),
    links: times(4 * nodes, (link) => ({
      id: `e${link}`,
      from: `s${link % 4 === 0 ? 0 : link % nodes}`,
      to: `d${link >> 2}`,
      capacity: link % 9,
    })),
  };
}

test.each([1, 5, 301])("a picture of %i nodes a side holds each link once, and nothing overlaps", (nodes) => {
  const result = solve(marketOf(nodes));
  const links = [...result.links.keys()];
  const summary = summarise(result, bottlenecksOf(result), links);
  expect(summary.bands.flatMap((band) => band.links).sort((a, b) => a - b)).toEqual(links);
  expect(summary.bands.reduce((sum, { flow }) => sum + flow, 0)).toBeCloseTo(Number(result.total), 4);
  expect(summary.suppliers.length).toBeLessThanOrEqual(12);
  expect(summary.suppliers).toContainEqual(expect.objectContaining({ nodes: [0] }));

  const { height, bands } = layOut(summary);
  for (const end of ["start", "end"]) {
    let bottom = 0;
    for (const span of bands.map((band) => band[end]).sort((a, b) => a.top - b.top)) {
      expect(span.top).toBeGreaterThanOrEqual(bottom);
      bottom = span.top + span.height;
    }
    expect(bottom).toBeLessThanOrEqual(height);
  }
});

test.each([
  ["1234.125", "1234.125"],
  ["233.333333333", "233.33…"],
  ["700/3", "233.33…"],
  ["0.000012345", "0.000012…"],
  ["123456789012345678901", "123\u202f456\u202f789\u202f012\u202f345\u202f678\u202f901"],
  ["unlimited", "unlimited"],
])("%s is shown as %s", (amount, text) => {
  expect(formatAmount(amount)).toBe(text);
});
