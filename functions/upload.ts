import { onFirstCall } from "./aws/deployed.ts";
import { deployedStorageServices } from "./aws/deployed-storage.ts";
import { createUploadHandler } from "./handlers/background.ts";

export const handler = onFirstCall(() => createUploadHandler(deployedStorageServices(120)));
