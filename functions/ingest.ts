import { deployedCoreServices, onFirstCall } from "./aws/deployed.ts";
import { createIngestHandler } from "./handlers/ingest.ts";

export const handler = onFirstCall(() => createIngestHandler(deployedCoreServices()));
