// What a published round holds, as each caller may see it.
import pMap from "p-map";
import type { Page } from "../../lib/api/common.ts";
import { Refusal } from "../../lib/api/problems.ts";
import type { AnyNodeAllocation, ExplainedAllocation } from "../../lib/api/rounds.ts";
import { limits } from "../../lib/limits.ts";
import type { RowKind } from "../../lib/market/fields.ts";
import { operatorInView, requireViewer, requireWholeRound } from "../../lib/service/access/visibility.ts";
import type { Range, StorageServices } from "../../lib/service/ports.ts";
import { readOperatorTotals } from "../../lib/service/rounds/history.ts";
import { findPreviousRows } from "../../lib/service/rounds/previous-rows.ts";
import { cutRoundFigures, explainRow } from "../../lib/service/rounds/shown-rows.ts";
import { type RoundView, viewRound } from "../../lib/service/rounds/view.ts";
import { openRound } from "../../lib/service/storage/read-round.ts";
import { openVersion } from "../../lib/service/storage/read-version.ts";
import type { PublishedRow } from "../../lib/service/storage/readers.ts";
import { type Section, spanSection } from "../../lib/service/storage/row-layout.ts";
import { readRowProver } from "../../lib/service/storage/tree-file.ts";
import type { InclusionProof } from "../../lib/signed/row.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { type Actions, type Call, Reply } from "./call.ts";
import { listedPage, splitCursor } from "./paging.ts";

/** Each may need a chunk of leaves read and hashed. */
const PROOFS_IN_PAGE = 500;
const PROOFS_AT_ONCE = 16;

export const resultActions: Actions<
  | "listAllocations"
  | "listNodeAllocations"
  | "listOperatorTotals"
  | "listProofs"
  | "linkProof"
  | "supplierProof"
  | "demanderProof"
  | "nodeProof"
  | "getResult"
> = {
  listAllocations: (call) => listShownRows<ExplainedAllocation>(call, "links", call.query.explain),
  listNodeAllocations: (call) => listShownRows<AnyNodeAllocation>(call, "nodes", true),

  listOperatorTotals: (call) =>
    viewRound(call, pinRound(call), async ({ round, publication }) => {
      const { items, next } = await listedPage(call.query, {
        of: round.id,
        range: { start: 0, end: publication.version.counts.operators },
        read: (range) => readOperatorTotals(call.services, publication, range, call.query.kind),
        idsOf: ({ operator }) => [operator],
        present: (totals) => totals,
      });
      return { items: items.filter(({ holds }) => holds > 0), next };
    }),

  listProofs(call) {
    const query = { ...call.query, limit: Math.min(call.query.limit ?? PROOFS_IN_PAGE, PROOFS_IN_PAGE) };
    return listRoundRows(
      { ...call, query },
      (section, { publication: { version } }) =>
        version.agents === "both" ? spanSection(section) : section[version.agents],
      (rows, view) => proveRows(call.services, rows, view),
    );
  },

  linkProof: (call) => proveRow(call, "link", call.path.link),
  supplierProof: (call) => proveRow(call, "supplier", call.path.supplier),
  demanderProof: (call) => proveRow(call, "demander", call.path.demander),
  nodeProof: (call) => proveRow(call, "node", call.path.node),

  getResult: (call) =>
    viewRound(call, call.path, async ({ publication, seesAll }) => {
      requireWholeRound(seesAll);
      const { services, query } = call;
      const { resultBytes } = publication;
      const parts = Math.ceil(resultBytes / limits.partBytes);
      if (query.part === undefined && parts > 1) {
        return new Reply(302, new Uint8Array(), { location: await openRound(services, publication).linkToResult() });
      }
      const start = (query.part ?? 0) * limits.partBytes;
      if (start >= resultBytes) refuse("part", `the result has ${counted(parts, "part")}, counting from 0`);
      const range = { start, end: Math.min(resultBytes, start + limits.partBytes) };
      return new Reply(200, await openRound(services, publication).readResultBytes(range), {
        "content-type": query.part === undefined ? "application/json" : "application/octet-stream",
      });
    }),
};

/** "latest" stays the round that the first page was of. */
function pinRound({ path, query }: Call<"listProofs" | "listOperatorTotals">): { market: string; round: string } {
  return path.round === "latest" ? { ...path, round: splitCursor(query.cursor).of ?? path.round } : path;
}

function listRoundRows<Item>(
  call: Call<"listProofs">,
  chooseRange: (section: Section, view: RoundView) => Range,
  present: (rows: PublishedRow[], view: RoundView) => Promise<Item[]>,
): Promise<Page<Item>> {
  const { services, caller, query } = call;
  const operator = operatorInView(caller, query.operator);
  return viewRound(call, pinRound(call), async (view) =>
    listedPage(query, {
      of: view.round.id,
      range: chooseRange(await openVersion(services, view.publication.version).findSection(operator), view),
      read: (range) => openRound(services, view.publication).readRows(range),
      idsOf: ({ row }) => (row.kind === "link" ? [row.id, row.from, row.to] : [row.id]),
      present: (rows) => present(rows, view),
    }),
  );
}

function listShownRows<Item>(
  call: Call<"listNodeAllocations">,
  part: keyof Section,
  explain = false,
): Promise<Page<Item>> {
  const { services, caller, path, query } = call;
  const present = async (rows: PublishedRow[], { round, publication, seesAll }: RoundView): Promise<Item[]> => {
    const inView = { market: path.market, round, operator: operatorInView(caller, query.operator), part, rows };
    const previous = query.previous ? await findPreviousRows(services, inView) : undefined;
    return rows.map((found, at) => {
      const explained = explain && explainRow(found, publication, seesAll);
      const { kind, ...row } = cutRoundFigures(found.row, publication);
      return {
        ...(kind !== "link" && { kind }),
        ...row,
        ...explained,
        ...(previous && { previous: previous[at] }),
      } as Item;
    });
  };
  return listRoundRows(call, (section) => section[part], present);
}

async function proveRows(
  services: StorageServices,
  rows: PublishedRow[],
  { publication, seesAll }: RoundView,
): Promise<InclusionProof[]> {
  const prove = await readRowProver(services, publication);
  const proveAndExplain = async (row: PublishedRow): Promise<InclusionProof> => {
    return { ...(await prove(row)), explanation: explainRow(row, publication, seesAll).explanation };
  };
  return pMap(rows, proveAndExplain, { concurrency: PROOFS_AT_ONCE });
}

function proveRow(call: Call<"getRound">, kind: RowKind, id: string): Promise<InclusionProof> {
  const { services, caller, path } = call;
  return viewRound(call, path, async (view) => {
    const { publication, seesAll } = view;
    if (kind !== "link" && publication.version.agents === "links") {
      throw new Refusal("not-found", "nodes have proofs only where they are the agents");
    }
    const found = await openVersion(services, publication.version).findRow(kind, id);
    if (found === undefined) throw new Refusal("not-found", `this round has no ${kind} ${quote(id)}`);
    requireViewer(caller, seesAll, found.viewers, `${kind} ${quote(id)}`);
    const rows = await openRound(services, publication).readRows({ start: found.number, end: found.number + 1 });
    return (await proveRows(services, rows, view))[0];
  });
}
