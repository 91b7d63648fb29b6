import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Duration, Names, Stack } from "aws-cdk-lib";
import type { IEventBus } from "aws-cdk-lib/aws-events";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, Runtime } from "aws-cdk-lib/aws-lambda";
import { SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { SqsEventSource } from "aws-cdk-lib/aws-lambda-event-sources";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { Schedule, ScheduleExpression, ScheduleTargetInput } from "aws-cdk-lib/aws-scheduler";
import { LambdaInvoke } from "aws-cdk-lib/aws-scheduler-targets";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { ENVIRONMENT, FUNCTIONS, type FunctionName, QUEUE, TICK } from "../settings.ts";
import { acknowledge } from "./acknowledge.ts";
import type { Data } from "./data.ts";
import { ASYNCHRONOUS_RETRIES } from "./retries.ts";

export const LOG_RETENTION = RetentionDays.THREE_MONTHS;

const NAMES = Object.keys(FUNCTIONS) as FunctionName[];
const HEAP_SHARE = 0.85;

export interface FunctionsProps {
  readonly data: Data;
  readonly eventBus: IEventBus;
  /** For the two functions that hold a whole market. */
  readonly memoryMegabytes?: number;
}

/** The Lambdas, each with a role of its own that allows what infra/settings.ts lists, and what starts them. */
export class Functions extends Construct {
  readonly named: Record<FunctionName, Lambda>;
  /** Where Lambda leaves a record of an asynchronous invocation that crashed or ran out of time. */
  readonly failures: Queue;
  /** The dimension of the functions' metrics. It keeps two deployments in one account apart. */
  readonly serviceName: string;

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    const entries = NAMES.map((name) => [name, newFunction(this, name, props.memoryMegabytes)]);
    this.named = Object.fromEntries(entries);
    this.serviceName = Names.uniqueResourceName(scope, { separator: "-" });
    for (const name of NAMES) {
      connect(name, this.named, props);
      this.named[name].addEnvironment("POWERTOOLS_SERVICE_NAME", this.serviceName);
    }
    const { ingest, tick } = this.named;

    ingest.addEventSource(
      new SqsEventSource(props.data.queue, { batchSize: QUEUE.batchSize, reportBatchItemFailures: true }),
    );

    const tickInterval = Duration.minutes(TICK.everyMinutes);
    const input = ScheduleTargetInput.fromObject({ watchSeconds: TICK.watchSeconds });
    const schedulerRole = new Role(this, "SchedulerRole", {
      assumedBy: new ServicePrincipal("scheduler.amazonaws.com", {
        conditions: { StringEquals: { "aws:SourceAccount": Stack.of(this).account } },
      }),
    });
    new Schedule(this, "Schedule", {
      description: "Closes the gates that are due, and starts the rounds that wait",
      schedule: ScheduleExpression.rate(tickInterval),
      target: new LambdaInvoke(tick, { input, maxEventAge: tickInterval, role: schedulerRole }),
    });
    acknowledge(schedulerRole, "IAM5", "The wildcard stands for the versions of the one function that it starts.");

    this.failures = new Queue(this, "Failures", {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.seconds(QUEUE.retentionSeconds),
    });
    acknowledge(this.failures, "SQS3", "It is itself the place where failures end. Nothing consumes it.");
    const onFailure = new SqsDestination(this.failures);
    for (const [name, retryAttempts] of Object.entries(ASYNCHRONOUS_RETRIES)) {
      const lambda = this.named[name as FunctionName];
      // Time for every try, and for Lambda's pause before each.
      const seconds = (retryAttempts + 1) * (FUNCTIONS[name as FunctionName].timeoutSeconds + 60);
      lambda.configureAsyncInvoke({ onFailure, retryAttempts, maxEventAge: Duration.seconds(seconds) });
    }
  }
}

function newFunction(parent: Construct, name: FunctionName, marketMegabytes?: number): Lambda {
  const scope = new Construct(parent, name);
  const holdsMarket = name === "clearing" || name === "upload";
  const memorySize = (holdsMarket ? marketMegabytes : undefined) ?? FUNCTIONS[name].memoryMegabytes;
  const logGroup = new LogGroup(scope, "Logs", { retention: LOG_RETENTION });
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);
  if (FUNCTIONS[name].bucket) acknowledge(role, "IAM5", "The wildcard stands for the documents in the one bucket.");
  acknowledge(scope, "L1", "The bundles are tested on this runtime, and move to a newer one only with a release.");
  return new Lambda(scope, "Function", {
    description: `edgefair: ${name}`,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    code: Code.fromAsset(bundleOf(name)),
    handler: "index.handler",
    timeout: Duration.seconds(FUNCTIONS[name].timeoutSeconds),
    memorySize,
    environment: holdsMarket ? { NODE_OPTIONS: `--max-old-space-size=${Math.floor(HEAP_SHARE * memorySize)}` } : {},
    logGroup,
    role,
  });
}

/** Tells a function where its resources are, and allows it its actions on them. */
function connect(name: FunctionName, named: Record<FunctionName, Lambda>, { data, eventBus }: FunctionsProps): void {
  const [settings, lambda] = [FUNCTIONS[name], named[name]];
  const values: Record<keyof typeof ENVIRONMENT, string> = {
    table: data.table.tableName,
    bucket: data.bucket.bucketName,
    queueUrl: data.queue.queueUrl,
    signingKey: data.signingKey.keyArn,
    adminSecret: data.adminSecret.secretArn,
    eventBus: eventBus.eventBusArn,
    clearingFunction: named.clearing.functionName,
    uploadFunction: named.upload.functionName,
  };
  for (const key of settings.environment) lambda.addEnvironment(ENVIRONMENT[key], values[key]);

  const allow = (actions: readonly string[] | undefined, resource: string): void => {
    if (actions) lambda.addToRolePolicy(new PolicyStatement({ actions: [...actions], resources: [resource] }));
  };
  allow(settings.table, data.table.tableArn);
  for (const action of settings.bucket ?? []) {
    allow([action], action === "s3:ListBucket" ? data.bucket.bucketArn : data.bucket.arnForObjects("*"));
  }
  allow(settings.queue, data.queue.queueArn);
  allow(settings.signingKey, data.signingKey.keyArn);
  allow(settings.adminSecret, data.adminSecret.secretArn);
  allow(settings.eventBus, eventBus.eventBusArn);
  for (const other of settings.invokes ?? []) allow(["lambda:InvokeFunction"], named[other].functionArn);
}

/** This code runs from dist/ in the package, and from .cache/ or this folder in the repository. */
function bundleOf(name: FunctionName): string {
  const folders = ["..", "../.."].map((root) => fileURLToPath(new URL(`${root}/dist/lambda/${name}`, import.meta.url)));
  const folder = folders.find((candidate) => existsSync(candidate));
  if (folder === undefined) throw new Error(`The bundle of the ${name} function is missing: run "npm run build"`);
  return folder;
}
