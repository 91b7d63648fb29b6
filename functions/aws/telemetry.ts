import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics } from "@aws-lambda-powertools/metrics";
import type { Telemetry } from "../../lib/service/ports.ts";
import { METRICS } from "./names.ts";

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
