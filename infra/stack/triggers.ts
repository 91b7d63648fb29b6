// What starts the functions, other than a request or another function.
import { Duration, Stack } from "aws-cdk-lib";
import { EventField, type IEventBus, Rule, RuleTargetInput } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { Function as Lambda } from "aws-cdk-lib/aws-lambda";
import { SqsEventSource } from "aws-cdk-lib/aws-lambda-event-sources";
import { Schedule, ScheduleExpression, ScheduleTargetInput } from "aws-cdk-lib/aws-scheduler";
import { LambdaInvoke } from "aws-cdk-lib/aws-scheduler-targets";
import type { Construct } from "constructs";
import { EVENT } from "../../functions/aws/names.ts";
import { EXPIRY_MINUTES, type FunctionName, QUEUE, TICK } from "../settings.ts";
import { acknowledge } from "./acknowledge.ts";
import type { Data } from "./data.ts";
import { type ClearingHouseProps, limitIngests } from "./props.ts";

export interface FunctionsProps extends ClearingHouseProps {
  readonly data: Data;
  readonly eventBus: IEventBus;
}

export function addTriggers(scope: Construct, named: Record<FunctionName, Lambda>, props: FunctionsProps): void {
  named.ingest.addEventSource(
    new SqsEventSource(props.data.queue, {
      batchSize: QUEUE.batchSize,
      reportBatchItemFailures: true,
      maxConcurrency: limitIngests(props.concurrency),
    }),
  );

  const event = RuleTargetInput.fromObject({ market: EventField.fromPath("$.detail.market") });
  new Rule(scope, "Announcements", {
    description: "Posts a published round's notices to the operators' webhooks",
    eventBus: props.eventBus,
    eventPattern: { source: [EVENT.source], detailType: [EVENT.detailType] },
    targets: [new LambdaFunction(named.notify, { event })],
  });

  const role = new Role(scope, "SchedulerRole", {
    assumedBy: new ServicePrincipal("scheduler.amazonaws.com", {
      conditions: { StringEquals: { "aws:SourceAccount": Stack.of(scope).account } },
    }),
  });
  acknowledge(role, "IAM5", "The wildcard stands for the versions of the functions that it starts.");
  function schedule(id: string, description: string, minutes: number, lambda: Lambda, event: object): void {
    const interval = Duration.minutes(minutes);
    const target = new LambdaInvoke(lambda, {
      input: ScheduleTargetInput.fromObject(event),
      maxEventAge: interval,
      role,
    });
    new Schedule(scope, id, { description, schedule: ScheduleExpression.rate(interval), target });
  }

  const { everyMinutes, watchSeconds } = TICK;
  schedule("Schedule", "Closes due gates, and starts waiting rounds", everyMinutes, named.tick, { watchSeconds });
  schedule("NoticeRetries", "Posts failed notices again", everyMinutes, named.notify, {});
  if (props.keepRoundsDays !== undefined || props.keepReportsDays !== undefined) {
    schedule("Expiry", "Removes old rounds' rows and old reports", EXPIRY_MINUTES, named.upkeep, { task: "expire" });
  }
}
