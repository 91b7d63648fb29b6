import { GetObjectCommand, PutObjectCommand, type S3Client } from "@aws-sdk/client-s3";
import { getSignedUrl } from "@aws-sdk/s3-request-presigner";
import type { BlobStore } from "../../lib/service/ports.ts";

const DOWNLOAD_SECONDS = 300;

export function s3BlobStore(client: S3Client, Bucket: string): BlobStore {
  return {
    async put(Key, Body) {
      await client.send(new PutObjectCommand({ Bucket, Key, Body }));
    },

    async get(Key, range) {
      const Range = range && `bytes=${range.start}-${range.end - 1}`;
      const { Body } = await client.send(new GetObjectCommand({ Bucket, Key, Range }));
      if (Body === undefined) throw new Error(`S3 sent no body for ${Key}`);
      return Body.transformToByteArray();
    },

    // A presigned URL dies with the role's credentials, so one is made for each request.
    downloadUrl: (Key) =>
      getSignedUrl(client, new GetObjectCommand({ Bucket, Key, ResponseContentType: "application/json" }), {
        expiresIn: DOWNLOAD_SECONDS,
      }),
  };
}
