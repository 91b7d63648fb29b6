// Who may call a route, and who may see what. No other folder looks at a caller's role.
import type { Caller } from "../../api/keys.ts";
import { Refusal } from "../../api/problems.ts";
import type { Route } from "../../api/routes/route.ts";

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

/** Opening a market does not bare the rounds whose gates closed while it was private. */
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
