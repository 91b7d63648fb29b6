import * as z from "zod";
import { limits } from "../../limits.ts";
import { parseWith, refuse } from "../../support/input-error.ts";
import type { Market } from "../market/market.ts";
import { allocationSchema, deliverySchema, type Result, resultSchema, shipmentSchema } from "../market/result.ts";
import { parseRows, uncheckedList } from "../market/rows.ts";
import { type Proof, proofFromDocument } from "./proof.ts";

const outlineSchema = z.strictObject({
  ...resultSchema.shape,
  links: uncheckedList(limits.links),
  suppliers: uncheckedList(limits.nodes),
  demanders: uncheckedList(limits.nodes),
});

/** Validates the shape of a result document, or throws an InputError. It says nothing of the figures. */
export function parseResult(input: unknown): Result {
  if (typeof input === "object" && input !== null && "links" in input && !("proof" in input) && !("total" in input)) {
    refuse("", "this is a market, not a result: it has no total and no proof");
  }
  const outline = parseWith(outlineSchema, input);
  return {
    ...outline,
    links: parseRows(allocationSchema, outline.links, "links"),
    suppliers: parseRows(shipmentSchema, outline.suppliers, "suppliers"),
    demanders: parseRows(deliverySchema, outline.demanders, "demanders"),
  };
}

/** The market that a result claims to clear. Its rows are the result's own, with the figures still on them. */
export function marketOf({ rule, unit, lot, suppliers, demanders, links }: Result): Market {
  return { rule, unit, lot, suppliers, demanders, links };
}

export function proofOf({ levels, proof }: Result): Proof {
  return proofFromDocument(levels, proof);
}
