// Signing keys in KMS, and secrets in Secrets Manager.
import { GetPublicKeyCommand, type KMSClient, SignCommand } from "@aws-sdk/client-kms";
import { GetSecretValueCommand, type SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { describeHouseKey } from "../../lib/service/evidence/house-key.ts";
import type { BlobStore, KeyChange, Signer } from "../../lib/service/ports.ts";
import { readSpkiKey } from "../../lib/signed/house-key.ts";
import { lazySigner } from "../handlers/runtime.ts";

/** A changed secret takes hold within this time. */
const KEPT_MILLISECONDS = 60_000;

export function kmsSigner(client: Pick<KMSClient, "send">, KeyId: string): Signer {
  let known: string | undefined;
  return {
    async publicKey() {
      known ??= readSpkiKey((await client.send(new GetPublicKeyCommand({ KeyId }))).PublicKey ?? new Uint8Array());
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

/**
 * The old key signs until the handover is stored, and the new one from then on. So a deployment that adds a key changes
 * nothing by itself, and can be rolled back.
 */
export function signerAcrossChange(blobs: BlobStore, { from, to }: KeyChange): Signer {
  let isHandedOver = false;
  return lazySigner(async () => {
    isHandedOver ||= (await describeHouseKey({ blobs, signer: to })).handovers !== undefined;
    return isHandedOver ? to : from;
  });
}

export function secretReader(
  client: Pick<SecretsManagerClient, "send">,
  SecretId: string,
  now: () => number,
): () => Promise<string> {
  let kept = { secret: "", readAt: Number.NEGATIVE_INFINITY };
  return async () => {
    // A clock that was set back must not keep an old secret alive.
    if (Math.abs(now() - kept.readAt) >= KEPT_MILLISECONDS) {
      const secret = (await client.send(new GetSecretValueCommand({ SecretId }))).SecretString?.trim();
      if (!secret) throw new Error(`the secret ${SecretId} is empty`);
      kept = { secret, readAt: now() };
    }
    return kept.secret;
  };
}
