// The five promises of docs/rounds.md, checked from what the users sent and were shown. The model knows nothing of how
// the service keeps them.
import { checkRound, checkStatus } from "./amounts.ts";
import { checkPublication, checkReceipts, checkSighting } from "./publication.ts";
import { checkReport, findAccepted, findGates } from "./reports.ts";

/** `rounds` are all of them, oldest first, the published with their results. `reports` are the service's, by id. */
export function checkPromises(market, { rounds, reports, announcements }) {
  const published = rounds.filter((round) => round.status === "published");
  const gates = findGates(market);
  const accepted = findAccepted(market, published, reports);
  for (const report of accepted) checkReport(market, gates, report, accepted);
  for (const round of published) checkRound(market, round, accepted);
  for (const report of accepted) checkStatus(market, report, reports.get(report.id), published);
  checkPublication(market, gates, rounds, announcements);
  const receipts = accepted.map(({ id }) => reports.get(id).signed);
  for (const round of published) checkReceipts(round, receipts);
  for (const sighting of market.sightings) checkSighting(market, sighting, rounds);
  return accepted;
}
