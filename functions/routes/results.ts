// What a published round holds, as each caller may see it.
import type { Page } from "../../lib/api/common.ts";
import type { Caller } from "../../lib/api/keys.ts";
import { Refusal } from "../../lib/api/problems.ts";
import { limits } from "../../lib/limits.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import type { StorageServices } from "../../lib/service/ports.ts";
import { explanationOf, proverOf, reasonOfNode } from "../../lib/service/rounds/inclusion-proofs.ts";
import { readList } from "../../lib/service/storage/list.ts";
import { isPublished, type Publication } from "../../lib/service/storage/round-record.ts";
import { ROUND_ROWS, type RoundRow } from "../../lib/service/storage/round-rows.ts";
import type { Kind, Section } from "../../lib/service/storage/row-order.ts";
import { findRow, findSection } from "../../lib/service/storage/version.ts";
import type { Row, RowProof } from "../../lib/signed/row.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { mapInParallel } from "../../lib/support/parallel.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { type Actions, type Call, operatorInView, Reply } from "./call.ts";
import { listedPage, splitCursor } from "./paging.ts";
import { findRound } from "./rounds.ts";

/** Each may need a chunk of its own read and hashed. */
const PROOFS_IN_PAGE = 500;

interface View extends Publication {
  readonly id: string;
  /** Whether the caller may see every row. */
  readonly seesAll: boolean;
}

export const resultActions: Actions<
  | "listAllocations"
  | "listNodeAllocations"
  | "listProofs"
  | "linkProof"
  | "supplierProof"
  | "demanderProof"
  | "getResult"
> = {
  listAllocations: (call) =>
    roundPage(
      call,
      () => "links",
      (rows, view) =>
        rows.map((found) => {
          const { kind: _kind, flow: _flow, report: _report, ...allocation } = found.row as Row & { kind: "link" };
          return call.query.explain
            ? { ...allocation, explanation: explanationOf(found, view, view.seesAll) }
            : allocation;
        }),
    ),

  listNodeAllocations: (call) =>
    roundPage(
      call,
      () => "nodes",
      (rows, view) =>
        rows.map((found) => {
          const { report: _report, ...node } = found.row as Row & { kind: "supplier" | "demander" };
          return { ...node, ...reasonOfNode(node, found.isAtPeak, view) };
        }),
    ),

  listProofs(call) {
    const query = { ...call.query, limit: Math.min(call.query.limit ?? PROOFS_IN_PAGE, PROOFS_IN_PAGE) };
    return roundPage(
      { ...call, query },
      ({ version }) => version.agents,
      async (rows, view) => {
        const prove = await proverOf(call.services, view, view.seesAll);
        return mapInParallel(rows, ({ number }) => prove(number));
      },
    );
  },

  linkProof: (call) => proofOf(call, "link", call.path.link),
  supplierProof: (call) => proofOf(call, "supplier", call.path.supplier),
  demanderProof: (call) => proofOf(call, "demander", call.path.demander),

  async getResult({ services, caller, path, query: { part } }) {
    const { folder, resultBytes, seesAll } = await viewOf(services, caller, path.market, path.round);
    if (!seesAll) throw new Refusal("forbidden", "the result holds everyone's amounts, and this round is not open");
    const name = `${folder}/result.json`;
    const parts = Math.ceil(resultBytes / limits.partBytes);
    if (part === undefined && parts > 1) {
      return new Reply(302, new Uint8Array(), { location: await services.blobs.downloadUrl(name) });
    }
    const start = (part ?? 0) * limits.partBytes;
    if (start >= resultBytes) refuse("part", `the result has ${counted(parts, "part")}, counting from 0`);
    const bytes = await services.blobs.get(name, { start, end: Math.min(resultBytes, start + limits.partBytes) });
    return new Reply(200, bytes, {
      "content-type": part === undefined ? "application/json" : "application/octet-stream",
    });
  },
};

async function viewOf(services: StorageServices, caller: Caller, market: string, id: string): Promise<View> {
  const { state } = await readMarketRecord(services, market);
  const round = await findRound(services, state, id);
  if (!isPublished(round)) {
    throw new Refusal("conflict", `round ${round.id} ${round.outcome ? "was cancelled" : "is not published yet"}`);
  }
  // Opening a market does not bare what was reported while it was closed.
  const isOpen = state.version.open && round.outcome.version.open;
  return { ...round.outcome, id: round.id, seesAll: caller.role !== "operator" || isOpen };
}

async function roundPage<Item>(
  { services, caller, path, query }: Call<"listProofs">,
  partOf: (view: View) => keyof Section,
  present: (rows: RoundRow[], view: View) => Item[] | Promise<Item[]>,
): Promise<Page<Item>> {
  const operator = operatorInView(caller, query.operator);
  // "latest" stays the round that the first page was of.
  const id = path.round === "latest" ? (splitCursor(query.cursor).of ?? path.round) : path.round;
  const view = await viewOf(services, caller, path.market, id);
  return listedPage(query, {
    of: view.id,
    range: (await findSection(services.blobs, view.version, operator))[partOf(view)],
    read: (range) => readList(services.blobs, view.folder, ROUND_ROWS, range),
    idsOf: ({ row }) => (row.kind === "link" ? [row.id, row.from, row.to] : [row.id]),
    present: (rows) => present(rows, view),
  });
}

async function proofOf({ services, caller, path }: Call<"getRound">, kind: Kind, id: string): Promise<RowProof> {
  const view = await viewOf(services, caller, path.market, path.round);
  if (kind !== "link" && view.version.agents === "links") {
    throw new Refusal("not-found", "nodes have proofs only where they are the agents");
  }
  const row = await findRow(services.blobs, view.version, kind, id);
  if (row === undefined) throw new Refusal("not-found", `this round has no ${kind} ${quote(id)}`);
  if (!view.seesAll && !row.viewers.includes(caller.operator as string)) {
    throw new Refusal("forbidden", `${kind} ${quote(id)} was not yours in this round`);
  }
  return (await proverOf(services, view, view.seesAll))(row.number);
}
