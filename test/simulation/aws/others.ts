// S3, KMS, Secrets Manager and EventBridge, with a method for each command.
import { createPrivateKey, createPublicKey, sign } from "node:crypto";
import { awsError, requireThat } from "./errors.ts";

export class FakeBucket {
  objects = new Map();
  /** What the damaged blobs should hold. */
  #originals = new Map();

  /** Returns what puts the blob right. */
  noteDamage(name, original) {
    this.#originals.set(name, original);
    return () => {
      this.objects.set(name, original);
      this.#originals.delete(name);
    };
  }

  PutObject({ Key, Body }) {
    const [bytes, old] = [Buffer.from(Body), this.#originals.get(Key) ?? this.objects.get(Key)];
    const isRewritten = old !== undefined && !old.equals(bytes) && !/^uploads\/|\.proposed$/.test(Key);
    requireThat(!isRewritten, `${Key} was overwritten, but a stored blob never changes`);
    this.objects.set(Key, bytes);
    return {};
  }

  GetObject({ Key, Range }) {
    const bytes = this.objects.get(Key);
    if (bytes === undefined) throw awsError("NoSuchKey");
    const [first, last] = Range?.match(/\d+/g).map(Number) ?? [0, bytes.length - 1];
    requireThat(!Range || first <= last, `${Range} is empty`);
    if (Range && first >= bytes.length) throw awsError("InvalidRange");
    return { Body: { transformToByteArray: async () => new Uint8Array(bytes.subarray(first, last + 1)) } };
  }

  /** Two names a page, so that every listing has several. */
  ListObjectsV2({ Prefix, ContinuationToken = "" }) {
    const names = [...this.objects.keys()].filter((name) => name.startsWith(Prefix) && name > ContinuationToken).sort();
    const Contents = names.slice(0, 2).map((Key) => ({ Key }));
    return { Contents, NextContinuationToken: names.length > 2 ? names[1] : undefined };
  }

  DeleteObject({ Key }) {
    this.objects.delete(Key);
    return {};
  }
}

const PKCS8_OPENING = "302e020100300506032b657004220420";
const privateKey = createPrivateKey({
  key: Buffer.from(PKCS8_OPENING.padEnd(96, "7"), "hex"),
  format: "der",
  type: "pkcs8",
});
const PublicKey = createPublicKey(privateKey).export({ type: "spki", format: "der" });

export const PUBLIC_KEY = PublicKey.subarray(-32).toString("hex");

export const fakeSigningKey = {
  GetPublicKey: () => ({ PublicKey }),
  Sign({ Message, MessageType, SigningAlgorithm }) {
    requireThat(MessageType === "RAW" && SigningAlgorithm === "ED25519_SHA_512", "Ed25519 signs the raw message");
    requireThat(Message.length <= 4096, "KMS signs up to 4,096 bytes");
    return { Signature: sign(null, Message, privateKey) };
  },
};

/** Of the form that the stack has Secrets Manager make. */
export const ADMIN_KEY = "Simulated0".repeat(5).slice(0, 48);

export const fakeSecret = {
  GetSecretValue: ({ SecretId }) => ({ SecretString: SecretId === "admin" ? ADMIN_KEY : SecretId }),
};

export class FakeBus {
  announcements = [];

  constructor(faults) {
    this.faults = faults;
  }

  PutEvents({ Entries: [{ Detail }] }) {
    if (this.faults.strikes("refused event"))
      return { FailedEntryCount: 1, Entries: [{ ErrorCode: "InternalFailure" }] };
    this.announcements.push(JSON.parse(Detail));
    return { FailedEntryCount: 0, Entries: [{ EventId: `event-${this.announcements.length}` }] };
  }
}
