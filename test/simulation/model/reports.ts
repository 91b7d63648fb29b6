// Which reports were accepted, and when. The times on receipts decide all else, so they are held to the users' own
// clock and to the order in which the users acted.
import { isDeepStrictEqual } from "node:util";
import { isUnsure } from "../market.ts";
import { isRowFor, listAmounts, readRowAmount } from "../shapes.ts";
import { measureSlack, promise } from "./promise.ts";

const parseTime = (text, otherwise) => (text == null ? otherwise : Date.parse(text));

/** `listed` are the service's reports by id, each with its signed receipt. */
export function findAccepted(market, published, listed) {
  const setters = new Map();
  for (const { result } of published) {
    const { reports, setBy, manifest } = result.signed;
    for (const [index, { amount }] of listAmounts(result, manifest.agents).entries()) {
      if (setBy[index] >= 0) setters.set(amount, [...(setters.get(amount) ?? []), reports[setBy[index]]]);
    }
  }
  return market.submissions.flatMap((submission) => findAcceptance(market, submission, setters, listed));
}

/** A report is accepted if it was acknowledged. If it was not, it may be, and then must be so in every round. */
function findAcceptance(market, submission, setters, listed) {
  const { operator, body, answers, sentAt } = submission;
  // Only the admin may take an acknowledgement back. A retry after that is a new report.
  const isDiscarded = (id) => market.givenUp.has(id) && listed.get(id).status === "discarded";
  const acknowledgements = answers.filter(({ status, body }) => status === 202 && !isDiscarded(body.id));
  const countedAs = body.reports.flatMap((row) => setters.get(readRowAmount(row)) ?? []);
  const ids = [...new Set([...acknowledgements.map((answer) => answer.body.id), ...countedAs])];
  if (ids.length === 0) return [];
  const [id] = ids;
  promise(3, ids.length === 1, `one report of ${operator} was taken as ${ids.join(" and ")}`);
  promise(5, acknowledgements.length > 0 || answers.some(isUnsure), `report ${id} was refused, but counted`);
  promise(1, listed.get(id)?.signed, `report ${id} was accepted, but is gone or was discarded unasked`);

  const { receipt } = listed.get(id).signed;
  const pickTimes = ({ acceptedAt, effectiveAt, sequence }) => [acceptedAt, effectiveAt, sequence];
  const isSame = (other) => isDeepStrictEqual(pickTimes(other), pickTimes(receipt));
  const receipts = [...acknowledgements.map((answer) => answer.body), listed.get(id)];
  promise(3, receipts.every(isSame), `a retry moved report ${id} in time`);
  const signed = acknowledgements.flatMap(({ body }) => body.signed ?? []);
  const signatures = new Set(signed.filter((one) => !one.receipt.withdrawnAt).map(({ signature }) => signature));
  promise(3, signatures.size <= 1, `a retry of report ${id} got another receipt`);

  const [acceptedAt, effectiveAt] = [receipt.acceptedAt, receipt.effectiveAt].map(Date.parse);
  // A retry may rank as its first try would have, which is before its own acceptance.
  const asked = Math.min(...body.reports.map((row) => parseTime(row.effectiveAt ?? body.effectiveAt, 0)));
  const earliest = Math.max(asked, sentAt - measureSlack(market).behind);
  const isAsAsked = earliest <= effectiveAt && effectiveAt <= Math.max(asked, acceptedAt);
  promise(3, isAsAsked, `report ${id} takes effect at another time than was asked`);
  const rows = body.reports.map((row) => ({
    ...row,
    start: Math.max(effectiveAt, parseTime(row.effectiveAt, 0)),
    end: parseTime(row.expiresAt ?? body.expiresAt, Infinity),
  }));
  return {
    id,
    operator,
    rows,
    sentAt,
    acknowledgedAt: acknowledgements[0]?.at ?? Infinity,
    acceptedAt,
    effectiveAt,
    expiresAt: Math.max(...rows.map(({ end }) => end)),
    withdrawnAt: parseTime(listed.get(id).withdrawnAt, Infinity),
    sequence: receipt.sequence,
    isDatedAhead: asked > 0,
    edition: market.editions.findIndex(({ version }) => version >= receipt.marketVersion),
  };
}

/** The gates that were acknowledged. All answers to one request must name the same. */
export function findGates({ gateRequests }) {
  return gateRequests.flatMap(({ key, sentAt, answers }) => {
    const [first, ...repeats] = answers.filter(({ status }) => status === 202);
    if (first === undefined) return [];
    const isSame = ({ body }) => body.id === first.body.id;
    promise(3, repeats.every(isSame), `a retry of the gate with the key ${key} closed another`);
    return { id: first.body.id, time: Date.parse(first.body.gate), sentAt, answeredAt: first.at };
  });
}

/** For a report or a withdrawal, which the service dated at `time`. */
function checkOrder(market, gates, name, { sentAt, acknowledgedAt, time }) {
  const { ahead, behind } = measureSlack(market);
  promise(1, time <= acknowledgedAt + ahead, `${name} is dated after its acknowledgement`);
  promise(2, time >= sentAt - behind, `${name} is dated before it was sent`);
  for (const gate of gates) {
    const isIn = time <= gate.time;
    promise(1, isIn || acknowledgedAt >= gate.sentAt, `${name} came before gate ${gate.id}, but is dated after`);
    promise(2, !isIn || sentAt <= gate.answeredAt, `${name} came after gate ${gate.id}, but is dated before`);
  }
}

export function checkReport(market, gates, report, accepted) {
  const { id, operator, rows, acknowledgedAt, effectiveAt, sequence } = report;
  checkOrder(market, gates, `report ${id}`, { ...report, time: report.acceptedAt });
  for (const later of accepted.filter((other) => other.sentAt > acknowledgedAt && !report.isDatedAhead)) {
    const isInOrder = (later.effectiveAt - effectiveAt || later.sequence - sequence) > 0;
    promise(3, isInOrder, `report ${later.id} was sent after ${id} was acknowledged, but ranks before it`);
  }
  const own = listAmounts(market.editions[report.edition].market).filter((amount) => amount.operator === operator);
  const isOwn = (row) => own.some((amount) => isRowFor(row, amount));
  promise(5, rows.every(isOwn), `report ${id} of ${operator} was accepted for another's row`);
  checkWithdrawal(market, gates, report);
}

function checkWithdrawal(market, gates, { id, withdrawnAt }) {
  const requests = market.withdrawals.filter((withdrawal) => withdrawal.id === id);
  const acknowledgements = requests.flatMap(({ answers }) => answers.filter(({ status }) => status === 200));
  const isAsListed = ({ body }) => Date.parse(body.withdrawnAt) === withdrawnAt;
  promise(1, acknowledgements.every(isAsListed), `the withdrawal of report ${id} was lost, or moved in time`);
  if (withdrawnAt === Infinity) return;
  promise(1, requests.length > 0, `report ${id} is withdrawn, and nobody asked for that`);
  const acknowledgedAt = Math.min(...acknowledgements.map(({ at }) => at));
  checkOrder(market, gates, `the withdrawal of ${id}`, {
    sentAt: requests[0].sentAt,
    acknowledgedAt,
    time: withdrawnAt,
  });
}
