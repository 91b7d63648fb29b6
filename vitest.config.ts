import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const shared = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Should a client ever be made without an endpoint, it finds no account and no way off this machine.
  env: {
    AWS_ACCESS_KEY_ID: "local",
    AWS_SECRET_ACCESS_KEY: "local",
    AWS_REGION: "eu-west-1",
    AWS_ENDPOINT_URL: "http://127.0.0.1:9",
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
  },
};

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores runs one file at a time.
    maxWorkers: Math.min(availableParallelism(), 8),
    projects: [
      {
        test: { ...shared, name: "node", include: ["test/**/*.test.ts"], exclude: ["test/{aws,browser,installed}/**"] },
      },
      { test: { ...shared, name: "installed", include: ["test/installed/**/*.test.ts"], hookTimeout: 400_000 } },
      { test: { ...shared, name: "aws", include: ["test/aws/**/*.test.ts"] } },
      { test: { ...shared, name: "browser", include: ["test/browser/**/*.test.ts"] } },
    ],
  },
});
