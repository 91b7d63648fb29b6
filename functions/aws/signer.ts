import { GetPublicKeyCommand, type KMSClient, SignCommand } from "@aws-sdk/client-kms";
import type { Signer } from "../../lib/service/ports.ts";
import { publicKeyOfSpki } from "../../lib/signed/public-key.ts";

export function kmsSigner(client: Pick<KMSClient, "send">, KeyId: string): Signer {
  let known: string | undefined;
  return {
    async publicKey() {
      known ??= publicKeyOfSpki((await client.send(new GetPublicKeyCommand({ KeyId }))).PublicKey ?? new Uint8Array());
      return known;
    },

    async sign(Message) {
      const { Signature } = await client.send(
        new SignCommand({ KeyId, Message, MessageType: "RAW", SigningAlgorithm: "ED25519_SHA_512" }),
      );
      if (Signature === undefined) throw new Error("KMS sent no signature");
      return Buffer.from(Signature).toString("hex");
    },
  };
}
