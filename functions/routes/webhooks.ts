import type { webhookRoutes } from "../../lib/api/routes/webhooks.ts";
import type { Actions } from "./call.ts";

export const webhookActions: Actions<keyof typeof webhookRoutes> = {};
