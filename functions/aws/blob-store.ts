import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import type { ManagedBlobStore } from "../../lib/service/ports.ts";

const DOWNLOAD_SECONDS = 300;
const BODY_ATTEMPTS = 3;

export function s3BlobStore(client: S3Client, Bucket: string): ManagedBlobStore {
  /** The SDK does not retry once the headers have arrived, so a connection lost during the body is retried here. */
  async function download(Key: string, Range: string | undefined): Promise<Uint8Array> {
    for (let attempt = 1; ; attempt++) {
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key, Range }));
      if (Body === undefined) throw new Error(`S3 sent no body for ${Key}`);
      try {
        return await Body.transformToByteArray();
      } catch (error) {
        if (attempt === BODY_ATTEMPTS) throw error;
      }
    }
  }

  return {
    async put(Key, Body) {
      await client.send(new PutObjectCommand({ Bucket, Key, Body }));
    },

    async get(Key, range) {
      const bytes = await download(Key, range && `bytes=${range.start}-${range.end - 1}`);
      // S3 refuses a range that starts past the end, but silently shortens one that only ends there.
      if (range === undefined || bytes.length === range.end - range.start) return bytes;
      throw Object.assign(new Error(`${Key} ends before byte ${range.end}`), { name: "InvalidRange" });
    },

    async list(Prefix) {
      const names: string[] = [];
      let ContinuationToken: string | undefined;
      do {
        const page = await client.send(new ListObjectsV2Command({ Bucket, Prefix, ContinuationToken }));
        for (const { Key } of page.Contents ?? []) names.push(Key as string);
        ContinuationToken = page.NextContinuationToken;
      } while (ContinuationToken !== undefined);
      return names;
    },

    async delete(Key) {
      await client.send(new DeleteObjectCommand({ Bucket, Key }));
    },

    // A presigned URL dies with the role's credentials, so one is made for each request.
    downloadUrl: (Key) =>
      getSignedUrl(client, new GetObjectCommand({ Bucket, Key, ResponseContentType: "application/json" }), {
        expiresIn: DOWNLOAD_SECONDS,
      }),
  };
}
