// The page of `solve --html`: one file that holds its script, its styles and its data, and may load nothing else.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { summarise } from "../lib/analysis/summary.ts";
import { type PageData, toTimeline } from "../lib/analysis/timeline.ts";
import { limits } from "../lib/limits.ts";
import type { Market } from "../lib/market/market.ts";
import type { Clearing } from "../lib/proof/clearing.ts";
import { refuse } from "../lib/support/input-error.ts";
import { withCommas } from "../lib/support/text.ts";

export function checkPageSize({ settings, nodes, links }: Market): void {
  const rows = nodes.id.length + links.id.length;
  const sizes = [
    [rows, limits.pageRows, "links and nodes"],
    [rows * (settings.periods?.count ?? 1), limits.pageRowPeriods, "links and nodes times periods"],
  ] as const;
  for (const [size, limit, what] of sizes) {
    if (size <= limit) continue;
    refuse(
      "--html",
      `the market has ${withCommas(size)} ${what}, and a page's limit is ${withCommas(limit)}; use --csv`,
    );
  }
}

export function writePage(clearing: Clearing, title: string, period = 0): Uint8Array {
  const summary = summarise(clearing);
  const data: PageData = { title, period, rule: clearing.rule, summary, timeline: toTimeline(clearing, summary) };
  // The bundler puts this code directly in dist/.
  const [script, styles] = ["js", "css"].map((kind) =>
    readFileSync(new URL(`page/page.${kind}`, import.meta.url), "utf8"),
  );
  const hash = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(styles)}; base-uri 'none'; form-action 'none'`;
  // Users' text stands only in the JSON, where no "<" is left that could end the element.
  return Buffer.from(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>edgefair</title>
<style>${styles}</style>
</head>
<body>
<noscript>This page needs JavaScript. Save it, and open it in a browser.</noscript>
<div id="page"></div>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`);
}
