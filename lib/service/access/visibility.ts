// Who may call a route, and who may see what. No other folder looks at a caller's role.
import type { Caller } from "../../api/keys.ts";
import { Refusal } from "../../api/problems.ts";
import type { Route } from "../../api/routes/route.ts";
import type { Market } from "../../market/market.ts";
import { TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import type { Viewers } from "../storage/row-layout.ts";

export function authorize({ role, market: own }: Caller, callers: Route["callers"], market: string | undefined): void {
  if (role !== "admin" && market !== undefined && market !== own) {
    throw new Refusal("forbidden", "this key is for another market");
  }
  if (callers !== "anyone" && !callers.includes(role)) {
    throw new Refusal("forbidden", `this is an ${role}'s key, and the route is for an ${callers.join(" or an ")}`);
  }
}

/** The one market that the caller sees, or undefined for the admin, who sees them all. */
export function marketInView({ role, market }: Caller): string | undefined {
  return role === "admin" ? undefined : (market as string);
}

/** Whose rows a list shows: an operator's own, or for the admin and auditors those asked for, or else everyone's. */
export function operatorInView({ role, operator }: Caller, asked: string | undefined): string | undefined {
  if (role !== "operator") return asked;
  if (asked !== undefined && asked !== operator) throw new Refusal("forbidden", "an operator sees only its own");
  return operator as string;
}

export function seesReportsBy({ role, operator }: Caller, sender: string): boolean {
  return role !== "operator" || operator === sender;
}

/** Making a market open does not reveal the rounds whose gates closed while it was private. */
export function seesWholeRound(
  { role }: Caller,
  current: { readonly open: boolean },
  atGate: { readonly open: boolean },
): boolean {
  return role !== "operator" || (current.open && atGate.open);
}

export function requireWholeRound(seesAll: boolean): void {
  if (!seesAll) throw new Refusal("forbidden", "the result holds everyone's amounts, and this round is not open");
}

/** `what` names the row, as in `link "a1"`. */
export function requireViewer({ operator }: Caller, seesAll: boolean, viewers: readonly string[], what: string): void {
  if (seesAll || viewers.includes(operator as string)) return;
  throw new Refusal("forbidden", `${what} was not yours in this round`);
}

/**
 * Who may see each row: its operator, or for a link without one, the operators of its two ends. This is stored with a
 * version, and holds for all its rounds.
 */
export function findViewers({ links, nodes }: Market): Viewers {
  const [viewer, otherViewer] = [new TextColumnBuilder(links.id.length), new TextColumnBuilder(links.id.length)];
  for (let link = 0; link < links.id.length; link++) {
    const [from, to] = [links.from[link], links.to[link]];
    if (links.operator.has(link)) viewer.pushFrom(links.operator, link);
    else {
      viewer.pushFrom(nodes.operator, from);
      if (!nodes.operator.equals(from, nodes.operator, to)) otherViewer.pushFrom(nodes.operator, to);
    }
    otherViewer.padTo(link + 1);
  }
  return {
    viewer: viewer.finish().concat(nodes.operator),
    otherViewer: otherViewer.finish().concat(TextColumn.blank(nodes.id.length)),
  };
}

/** A link's reason names the nodes that limit it and counts its rivals, which may give away a node's reported amount. */
export function hidesNodes(seesAll: boolean, { agents }: { readonly agents: string }): boolean {
  return !seesAll && agents !== "links";
}
