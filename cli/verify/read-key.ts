import { existsSync } from "node:fs";
import { decodeText } from "../../lib/files/decode.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";
import { withFile } from "../input.ts";

/** The public key that a flag gives, in hex or as the name of a file. */
export async function readKey(flag: string, flagName: string): Promise<string> {
  if (/^[0-9a-f]{64}$/i.test(flag)) return flag.toLowerCase();
  if (!existsSync(flag)) refuse(flagName, `${quote(flag)} is neither 64 hex digits nor a file`);
  const { parsePublicKey } = await import("../../lib/signed/public-key.ts");
  return withFile(flag, (bytes) => parsePublicKey(decodeText(bytes, {})));
}
