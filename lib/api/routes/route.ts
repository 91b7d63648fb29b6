// What a route is, and the parts that most routes share.
import type * as z from "zod";
import { ROLES, type Role } from "../keys.ts";

export interface Route {
  readonly method: "GET" | "PUT" | "POST" | "PATCH" | "DELETE";
  readonly path: string;
  readonly summary: string;
  /** An auditor or an operator may call only within its own market. */
  readonly callers: readonly Role[] | "anyone";
  readonly query?: z.ZodObject;
  /** The request's optional headers, each with its description. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The body as JSON. */
  readonly body?: z.ZodType;
  /** What else the body may be: a CSV, TSV or xlsx table, or any bytes. */
  readonly takes?: "table" | "bytes";
  /** Whether the body may also be a form with the files `links` and `nodes`. */
  readonly takesForm?: true;
  /** The statuses of success. */
  readonly statuses: readonly number[];
  readonly response: z.ZodType;
  /** What else the answer may be. */
  readonly gives?: "bytes";
  /**
   * Whether even a short request may read a whole market or a large report: always, or only with this query
   * parameter. Local mode runs such a request in a process of its own.
   */
  readonly costly?: true | { readonly with: string };
}

/** The schemas that the OpenAPI document names, by whether a caller sends or gets them. */
export interface NamedSchemas {
  readonly input?: Readonly<Record<string, z.ZodType>>;
  readonly output?: Readonly<Record<string, z.ZodType>>;
}

export const M = "/v1/markets/{market}";
export const R = `${M}/rounds/{round}`;
export const ADMIN = ["admin"] as const;
export const OVERSEERS = ["admin", "auditor"] as const;

export const read = { method: "GET", callers: ROLES, statuses: [200] } as const;
export const change = { method: "POST", callers: ADMIN, statuses: [200] } as const;
