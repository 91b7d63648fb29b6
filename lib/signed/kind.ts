export type DocumentKind = "result" | "signed result" | "proofs" | "rounds" | "receipts" | "problem";

/** A document as the list of its items: a page's or an array's, or else just itself. */
export function listItems(document: unknown): unknown[] {
  if (Array.isArray(document)) return document;
  const { items } = Object(document);
  return Array.isArray(items) ? items : [document];
}

/** Which check a document is meant for, by its fields alone. It loads no cryptography. */
export function identifyDocument(document: unknown): DocumentKind {
  const [first] = listItems(document);
  const has = (field: string): boolean => field in Object(first);
  if (has("path") || has("salt")) return "proofs";
  if (has("acceptedAt") || "receipt" in Object(Object(first).signed)) return "receipts";
  if (first !== document || has("items") || (has("status") && has("gate"))) return "rounds";
  if (has("status") && has("detail")) return "problem";
  return has("signed") ? "signed result" : "result";
}
