// What every deployed function is made from.

import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics } from "@aws-lambda-powertools/metrics";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import type { CoreServices, Telemetry } from "../../lib/service/ports.ts";
import { runtime } from "../handlers/runtime.ts";
import type { Handler } from "../handlers/typed.ts";
import { ENVIRONMENT, METRICS } from "./names.ts";
import { dynamoTable } from "./table.ts";

export function optionalSetting(name: keyof typeof ENVIRONMENT): string | undefined {
  return process.env[ENVIRONMENT[name]] || undefined;
}

export function setting(name: keyof typeof ENVIRONMENT): string {
  const value = optionalSetting(name);
  if (value === undefined) throw new Error(`the environment variable ${ENVIRONMENT[name]} is not set`);
  return value;
}

export function webhookNetworks(): string[] {
  return optionalSetting("webhookNetworks")?.split(",") ?? [];
}

/** The SDK sets no timeouts. `requestTimeout` covers only the wait for headers, and by default only warns. */
export function clientOptions(seconds = 3) {
  return {
    maxAttempts: 4,
    requestHandler: {
      connectionTimeout: 2000,
      requestTimeout: seconds * 1000,
      throwOnRequestTimeout: true,
      socketTimeout: seconds * 1000,
    },
  } as const;
}

export function deployedCoreServices(
  client: Pick<DynamoDBClient, "send"> = new DynamoDBClient(clientOptions()),
): CoreServices {
  const table = dynamoTable(client, setting("table"), runtime.sleep);
  return { ...runtime, table, telemetry: cloudWatchTelemetry() };
}

/** Creates a handler at its first call, so that its bundle loads without any settings. */
export function onFirstCall<Answer>(create: () => Handler<Answer>): Handler<Answer> {
  let handler: Handler<Answer> | undefined;
  return async (event, context) => {
    handler ??= create();
    return handler(event, context);
  };
}

/** JSON lines on standard output, from which CloudWatch also takes the metrics. */
export function cloudWatchTelemetry(): Telemetry {
  const serviceName = process.env.POWERTOOLS_SERVICE_NAME ?? METRICS.service;
  const logger = new Logger({ serviceName });
  const metrics = new Metrics({ namespace: METRICS.namespace, serviceName });
  return {
    log: (level, message, fields) => logger[level](message, fields),
    // Written at once, so that a function that runs out of time or memory loses none.
    metric: (name, value) => void metrics.singleMetric().addMetric(name, METRICS.units[name], value),
  };
}
