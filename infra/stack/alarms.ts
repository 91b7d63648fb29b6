import { Duration, Stack } from "aws-cdk-lib";
import type { HttpApi } from "aws-cdk-lib/aws-apigatewayv2";
import {
  Alarm,
  type AlarmProps,
  ComparisonOperator,
  MathExpression,
  Metric,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { type ITopic, Topic } from "aws-cdk-lib/aws-sns";
import { Construct } from "constructs";
import { METRICS } from "../../functions/aws/names.ts";
import { FUNCTIONS, type FunctionName, QUEUE } from "../settings.ts";
import type { Data } from "./data.ts";
import type { Functions } from "./functions.ts";

export const EACH_MINUTE = { period: Duration.minutes(1) };

export interface Watched {
  readonly api: HttpApi;
  readonly data: Data;
  readonly functions: Functions;
}

/** One of the metrics that the functions write. */
export function ownMetric(name: keyof typeof METRICS.units, statistic: string, watched: Watched): Metric {
  const dimensionsMap = { service: watched.functions.serviceName };
  return new Metric({ namespace: METRICS.namespace, metricName: name, dimensionsMap, statistic, ...EACH_MINUTE });
}

export function createAlarmTopic(scope: Construct): ITopic {
  const topic = new Topic(scope, "AlarmTopic", { enforceSSL: true });
  // Enforcing TLS replaces the topic's default policy, which is what would have let the alarms publish.
  topic.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
      actions: ["sns:Publish"],
      resources: [topic.topicArn],
      conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
    }),
  );
  return topic;
}

type Condition = Pick<AlarmProps, "metric" | "threshold"> & Partial<AlarmProps> & { readonly meaning: string };

/** For a failure that is retried: one alone wakes nobody. */
const PERSISTENT = { threshold: 1, evaluationPeriods: 5, datapointsToAlarm: 3 };

function listConditions(watched: Watched): Record<string, Condition> {
  const { api, data, functions } = watched;
  return {
    DeadLetters: {
      meaning: "An accepted report could not be stored, and its market's rounds wait for it.",
      metric: data.deadLetters.metricApproximateNumberOfMessagesVisible(EACH_MINUTE),
      threshold: 1,
    },
    QueueAge: {
      meaning: "Reports are waiting in the queue for longer than one retry explains.",
      metric: data.queue.metricApproximateAgeOfOldestMessage(EACH_MINUTE),
      threshold: 2 * QUEUE.visibilitySeconds,
    },
    RoundFailed: {
      meaning: "A round is blocked. Its status says why.",
      metric: ownMetric("RoundsFailed", "Sum", watched),
      threshold: 1,
      // A blocked round is tried now and then, and the alarm should not clear between the attempts.
      evaluationPeriods: 15,
      datapointsToAlarm: 1,
    },
    RoundLate: {
      meaning: "A gate closed long ago, and its round is not published.",
      metric: ownMetric("OldestWaitingRoundSeconds", "Maximum", watched),
      threshold: FUNCTIONS.clearing.timeoutSeconds / 3,
    },
    RoundNotAnnounced: {
      meaning: "Published rounds have not reached the event bus in three of the last five minutes.",
      metric: ownMetric("AnnouncementsFailed", "Sum", watched),
      ...PERSISTENT,
    },
    ScheduleStopped: {
      meaning: "No tick has read the markets for five minutes, so scheduled rounds wait.",
      metric: ownMetric("OldestWaitingRoundSeconds", "SampleCount", watched),
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      threshold: 1,
      evaluationPeriods: 5,
      treatMissingData: TreatMissingData.BREACHING,
    },
    FunctionCrashed: {
      meaning: "A function that nobody waits on crashed, or ran out of time or memory.",
      metric: sumErrors(functions),
      threshold: 1,
    },
    ApiErrors: {
      meaning: "The API has answered with server errors in three of the last five minutes.",
      metric: api.metricServerError({ statistic: "Sum", ...EACH_MINUTE }),
      ...PERSISTENT,
    },
    DamageFound: {
      meaning: "Something stored is missing or has changed. The log names it.",
      metric: ownMetric("DamageFound", "Sum", watched),
      threshold: 1,
    },
    ClockAhead: {
      meaning: "A market's clock is ahead of the real time, and its gates are stamped with it.",
      metric: ownMetric("ClockAheadSeconds", "Maximum", watched),
      threshold: 60,
    },
  };
}

/** Lambda's own count. The queue of failures is idle, and SQS reports an idle queue's first message late or never. */
function sumErrors({ named }: Functions): MathExpression {
  const names = (Object.keys(named) as FunctionName[]).filter((name) => FUNCTIONS[name].retries !== undefined);
  const usingMetrics = Object.fromEntries(names.map((name) => [name, named[name].metricErrors()]));
  return new MathExpression({ expression: `SUM([${names.join(", ")}])`, usingMetrics, label: "Errors" });
}

/** Each has a section of its name in docs/operations.md. */
export function createAlarms(parent: Construct, watched: Watched, topic: ITopic): Alarm[] {
  const scope = new Construct(parent, "Alarms");
  return Object.entries(listConditions(watched)).map(([name, { meaning, ...condition }]) => {
    const alarm = new Alarm(scope, name, {
      alarmDescription: `${meaning} See "${name}" in edgefair's docs/operations.md.`,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...condition,
    });
    alarm.addAlarmAction(new SnsAction(topic));
    alarm.addOkAction(new SnsAction(topic));
    return alarm;
  });
}
