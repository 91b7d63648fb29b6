import type { Caller } from "../../lib/api/keys.ts";
import type { ParametersOf, QueryOf, ResponseOf, RouteName } from "../../lib/api/routes.ts";
import type { ApiInstance } from "../../lib/service/reports/instance.ts";

/** A request that has found its route, and whose caller may use it. */
export interface Call<Name extends RouteName> {
  readonly services: ApiInstance;
  readonly caller: Caller;
  readonly path: ParametersOf<Name>;
  readonly query: QueryOf<Name>;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: Uint8Array;
}

/** An answer that needs more than the route's first status and a JSON body. */
export class Reply<Body = Uint8Array> {
  readonly status: number;
  readonly body: Body;
  readonly headers: Readonly<Record<string, string>>;

  constructor(status: number, body: Body, headers: Readonly<Record<string, string>> = {}) {
    this.status = status;
    this.body = body;
    this.headers = headers;
  }
}

export type Action<Name extends RouteName> = (
  call: Call<Name>,
) => Promise<ResponseOf<Name> | Reply<ResponseOf<Name> | Uint8Array>>;
export type Actions<Names extends RouteName> = { readonly [Name in Names]: Action<Name> };
