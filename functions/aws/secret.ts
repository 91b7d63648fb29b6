import { GetSecretValueCommand, type SecretsManagerClient } from "@aws-sdk/client-secrets-manager";

/** A changed secret takes hold within this time. */
const KEPT_MILLISECONDS = 60_000;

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
