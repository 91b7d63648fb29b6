// A table of links and a table of nodes travel to the API as one body of multipart/form-data, as `curl -F` sends it.
import { decodeUtf8 } from "../support/byte-writer.ts";
import { refuse } from "../support/input-error.ts";

const FORM_START = /^--([\w'()+,./:=? -]{1,70})\r\ncontent-(?:disposition|type):/i;

export async function joinFiles(links: Uint8Array, nodes: Uint8Array): Promise<Uint8Array> {
  const form = new FormData();
  form.set("links", new Blob([links as BlobPart]));
  form.set("nodes", new Blob([nodes as BlobPart]));
  return new Uint8Array(await new Response(form).arrayBuffer());
}

/** The files in a form, or undefined if the bytes are no form. An upload has no headers, so the content must tell. */
export async function splitFiles(bytes: Uint8Array): Promise<{ links: Uint8Array; nodes?: Uint8Array } | undefined> {
  const boundary = FORM_START.exec(decodeUtf8(bytes, 0, Math.min(bytes.length, 128)))?.[1];
  if (boundary === undefined) return undefined;
  const headers = { "content-type": `multipart/form-data; boundary="${boundary}"` };
  const form = await new Response(bytes as BodyInit, { headers })
    .formData()
    .catch(() => refuse("", "is a damaged or incomplete multipart form"));
  const names = [...form.keys()].sort().join();
  if (names !== "links" && names !== "links,nodes")
    refuse("", 'a form must have the parts "links" and "nodes", and no others');
  const read = async (name: string): Promise<Uint8Array> =>
    new Uint8Array(await new Response(form.get(name)).arrayBuffer());
  return { links: await read("links"), nodes: form.has("nodes") ? await read("nodes") : undefined };
}
