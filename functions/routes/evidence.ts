import type { evidenceRoutes } from "../../lib/api/routes/evidence.ts";
import type { Actions } from "./call.ts";

export const evidenceActions: Actions<keyof typeof evidenceRoutes> = {
  publicKey: async ({ services }) => ({ algorithm: "Ed25519", publicKey: await services.signer.publicKey() }),
};
