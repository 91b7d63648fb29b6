// What each round must hold, worked out afresh from the whole history.
import { isDeepStrictEqual } from "node:util";
import { solve } from "../../../lib/index.ts";
import { isRowFor, listAmounts, readRowAmount, readStamp } from "../shapes.ts";
import { measureSlack, promise } from "./promise.ts";

/** The rows of a report that have not lapsed in an edition. */
function listLiveRows({ editions }, report, edition) {
  const since = editions.slice(report.edition + 1, edition + 1);
  if (since.some(({ onUnitChange }) => onUnitChange === "lapse")) return [];
  const own = listAmounts(editions[edition].market).filter(({ operator }) => operator === report.operator);
  return report.rows.filter((row) => own.some((amount) => isRowFor(row, amount)));
}

export function checkRound(market, round, reports) {
  const { id, result } = round;
  const gate = Date.parse(round.gate);
  const number = readStamp(result);
  const [edition, next] = market.editions.slice(number);
  const { ahead, behind } = measureSlack(market);
  promise(2, edition.sentAt <= gate + behind, `round ${id} has a version of the market that was sent after its gate`);
  promise(1, !(next?.acknowledgedAt < gate - ahead), `round ${id} has a version that was replaced before its gate`);

  const inEffect = reports
    .filter(({ acceptedAt, withdrawnAt }) => acceptedAt <= gate && gate < withdrawnAt)
    .flatMap((report) => listLiveRows(market, report, number).map((row) => ({ row, report })))
    .filter(({ row }) => row.start <= gate && gate < row.end)
    .sort((a, b) => a.row.start - b.row.start || a.report.sequence - b.report.sequence);
  const inputs = structuredClone(edition.market);
  for (const [index, amount] of listAmounts(inputs, inputs.agents).entries()) {
    const due = inEffect.findLast(({ row }) => isRowFor(row, amount));
    const shown = result.signed.reports[result.signed.setBy[index]];
    const found = reports.find((report) => report.id === shown);
    const broken = found?.acceptedAt > gate ? 2 : found && found.operator !== amount.operator ? 5 : "1 or 3";
    const fault = `the ${amount.field} of ${amount.id} has report ${shown} in round ${id}, but ${due?.report.id} is due`;
    promise(broken, shown === due?.report.id, fault);
    if (due !== undefined) amount.holder[amount.field] = readRowAmount(due.row);
  }
  const { signed: _, ...unsigned } = result;
  const again = JSON.parse(JSON.stringify(solve(inputs)));
  promise(4, isDeepStrictEqual(unsigned, again), `round ${id} is not the result of its reports`);
}

/** The status and the round that the service must show for a report. */
function findFate(market, report, published) {
  const first = published.find(({ gate }) => Math.max(report.acceptedAt, report.effectiveAt) <= Date.parse(gate));
  const gate = first && Date.parse(first.gate);
  const hasExpired = gate >= report.expiresAt;
  const isLiveIn = (edition) => listLiveRows(market, report, edition).length > 0;
  const isCounted =
    first !== undefined && !hasExpired && gate < report.withdrawnAt && isLiveIn(readStamp(first.result));
  const round = isCounted ? first.id : null;
  if (report.withdrawnAt < Infinity) return { status: "withdrawn", round };
  if (hasExpired) return { status: "expired", round };
  if (!isLiveIn(market.editions.length - 1)) return { status: "lapsed", round };
  return { status: first === undefined ? "stored" : "counted", round };
}

export function checkStatus(market, report, { status, round }, published) {
  const due = findFate(market, report, published);
  const fault = `report ${report.id} is shown as ${status} in ${round}, but is ${due.status} in ${due.round}`;
  promise(1, status === due.status && round === due.round, fault);
}
