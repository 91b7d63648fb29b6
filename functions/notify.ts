import { deployedCoreServices, onFirstCall, webhookNetworks } from "./aws/deployed.ts";
import { createNotifyHandler } from "./handlers/background.ts";
import { createNoticePoster } from "./webhooks/post-notice.ts";

export const handler = onFirstCall(() =>
  createNotifyHandler({ ...deployedCoreServices(), postNotice: createNoticePoster(webhookNetworks()) }),
);
