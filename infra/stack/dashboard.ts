import { AlarmStatusWidget, Dashboard, GraphWidget, type IAlarm, type IMetric } from "aws-cdk-lib/aws-cloudwatch";
import type { Construct } from "constructs";
import { EACH_MINUTE, ownMetric, type Watched } from "./alarms.ts";

const FULL_WIDTH = 24;

/** The alarms, then the way of a report from left to right, then the functions. */
export function createDashboard(scope: Construct, watched: Watched, alarms: IAlarm[]): Dashboard {
  const { api, data, functions } = watched;
  const graph = (title: string, left: IMetric[], right: IMetric[] = []): GraphWidget =>
    new GraphWidget({ title, left, right, width: FULL_WIDTH / 3 });
  const count = (name: Parameters<typeof ownMetric>[0]): IMetric => ownMetric(name, "Sum", watched);
  const lambdas = Object.entries(functions.named).map(([label, lambda]) => ({ lambda, label, ...EACH_MINUTE }));

  return new Dashboard(scope, "Dashboard", {
    widgets: [
      [new AlarmStatusWidget({ title: "Alarms", alarms, width: FULL_WIDTH })],
      [
        graph(
          "Requests, and latency (p99)",
          [api.metricCount({ statistic: "Sum", ...EACH_MINUTE }), count("RequestsThrottled"), count("RequestsFailed")],
          [api.metricLatency({ statistic: "p99", ...EACH_MINUTE })],
        ),
        graph(
          "Reports, and the oldest in the queue",
          [count("ReportsAccepted"), count("ReportsStored")],
          [data.queue.metricApproximateAgeOfOldestMessage(EACH_MINUTE)],
        ),
        graph(
          "Rounds, and seconds since their gates",
          [count("RoundsPublished"), count("RoundsFailed"), count("AnnouncementsFailed"), count("DamageFound")],
          [
            ownMetric("RoundSeconds", "Maximum", watched),
            ownMetric("OldestWaitingRoundSeconds", "Maximum", watched),
            ownMetric("ClockAheadSeconds", "Maximum", watched),
          ],
        ),
      ],
      [
        graph(
          "Function errors",
          lambdas.map(({ lambda, ...options }) => lambda.metricErrors(options)),
        ),
        graph(
          "Function throttles",
          lambdas.map(({ lambda, ...options }) => lambda.metricThrottles(options)),
        ),
        graph("Table throttles", [
          data.table.metric("ReadThrottleEvents", { statistic: "Sum", ...EACH_MINUTE }),
          data.table.metric("WriteThrottleEvents", { statistic: "Sum", ...EACH_MINUTE }),
        ]),
      ],
    ],
  });
}
