import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Duration, Names } from "aws-cdk-lib";
import { PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Architecture, Code, Function as Lambda, Runtime } from "aws-cdk-lib/aws-lambda";
import { SqsDestination } from "aws-cdk-lib/aws-lambda-destinations";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { ENVIRONMENT } from "../../functions/aws/names.ts";
import { FUNCTIONS, type FunctionName, QUEUE } from "../settings.ts";
import { acknowledge } from "./acknowledge.ts";
import { KEPT } from "./data.ts";
import { addTriggers, type FunctionsProps } from "./triggers.ts";

export const LOG_GROUP = { retention: RetentionDays.THREE_MONTHS, removalPolicy: KEPT };

const NAMES = Object.keys(FUNCTIONS) as FunctionName[];

/** The Lambdas, each with a role of its own that allows what infra/settings.ts lists, and what starts them. */
export class Functions extends Construct {
  readonly named: Record<FunctionName, Lambda>;
  /** The dimension of the functions' metrics. It keeps two deployments in one account apart. */
  readonly serviceName: string;

  constructor(scope: Construct, id: string, props: FunctionsProps) {
    super(scope, id);
    const entries = NAMES.map((name) => [name, createFunction(this, name, props.memoryMegabytes)]);
    this.named = Object.fromEntries(entries);
    this.serviceName = Names.uniqueResourceName(scope, { separator: "-" });
    for (const name of NAMES) {
      connect(name, this.named, props);
      this.named[name].addEnvironment("POWERTOOLS_SERVICE_NAME", this.serviceName);
    }
    addTriggers(this, this.named, props);

    // Where Lambda leaves a record of an asynchronous invocation that crashed or ran out of time.
    const failures = new Queue(this, "Failures", {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.seconds(QUEUE.retentionSeconds),
    });
    acknowledge(failures, "SQS3", "It is itself the place where failures end. Nothing consumes it.");
    const onFailure = new SqsDestination(failures);
    for (const name of NAMES) {
      const { retries, timeoutSeconds } = FUNCTIONS[name];
      if (retries === undefined) continue;
      // Time for every try, and for Lambda's pause before each.
      const maxEventAge = Duration.seconds((retries + 1) * (timeoutSeconds + 60));
      this.named[name].configureAsyncInvoke({ onFailure, retryAttempts: retries, maxEventAge });
    }
  }
}

function createFunction(parent: Construct, name: FunctionName, marketMegabytes?: number): Lambda {
  const scope = new Construct(parent, name);
  const holdsMarket = name === "clearing" || name === "upload";
  const memorySize = (holdsMarket ? marketMegabytes : undefined) ?? FUNCTIONS[name].memoryMegabytes;
  const logGroup = new LogGroup(scope, "Logs", LOG_GROUP);
  const role = new Role(scope, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  logGroup.grantWrite(role);
  if (FUNCTIONS[name].bucket) acknowledge(role, "IAM5", "The wildcard stands for the blobs in the one bucket.");
  acknowledge(scope, "L1", "The bundles are tested on this runtime, and move to a newer one only with a release.");
  return new Lambda(scope, "Function", {
    description: `edgefair: ${name}`,
    runtime: Runtime.NODEJS_24_X,
    architecture: Architecture.ARM_64,
    code: Code.fromAsset(findBundle(name)),
    handler: "index.handler",
    timeout: Duration.seconds(FUNCTIONS[name].timeoutSeconds),
    memorySize,
    logGroup,
    role,
  });
}

/** Tells a function where its resources are, and allows it its actions on them. */
function connect(name: FunctionName, named: Record<FunctionName, Lambda>, props: FunctionsProps): void {
  const { data, eventBus } = props;
  const [settings, lambda] = [FUNCTIONS[name], named[name]];
  const values: Record<keyof typeof ENVIRONMENT, string | undefined> = {
    table: data.table.tableName,
    bucket: data.bucket.bucketName,
    queueUrl: data.queue.queueUrl,
    signingKey: data.signingKey.keyArn,
    formerSigningKey: data.formerSigningKey?.keyArn,
    receiptSecret: data.receiptSecret.secretArn,
    adminSecret: data.adminSecret.secretArn,
    eventBus: eventBus.eventBusArn,
    clearingFunction: named.clearing.functionName,
    uploadFunction: named.upload.functionName,
    upkeepFunction: named.upkeep.functionName,
    webhookNetworks: props.webhookNetworks?.join(","),
    keepRoundsDays: props.keepRoundsDays?.toString(),
    keepReportsDays: props.keepReportsDays?.toString(),
  };
  for (const key of settings.environment) {
    if (values[key] !== undefined) lambda.addEnvironment(ENVIRONMENT[key], values[key]);
  }

  const allow = (actions: readonly string[] | undefined, resource: string): void => {
    if (actions) lambda.addToRolePolicy(new PolicyStatement({ actions: [...actions], resources: [resource] }));
  };
  allow(settings.table, data.table.tableArn);
  for (const action of settings.bucket ?? []) {
    allow([action], action === "s3:ListBucket" ? data.bucket.bucketArn : data.bucket.arnForObjects("*"));
  }
  allow(settings.queue, data.queue.queueArn);
  allow(settings.signingKey, data.signingKey.keyArn);
  if (data.formerSigningKey) allow(settings.signingKey, data.formerSigningKey.keyArn);
  allow(settings.receiptSecret, data.receiptSecret.secretArn);
  allow(settings.adminSecret, data.adminSecret.secretArn);
  allow(settings.eventBus, eventBus.eventBusArn);
  for (const other of settings.invokes ?? []) allow(["lambda:InvokeFunction"], named[other].functionArn);
}

/** This code runs from dist/ in the package, and from .cache/ or this folder in the repository. */
function findBundle(name: FunctionName): string {
  const folders = ["..", "../.."].map((root) => fileURLToPath(new URL(`${root}/dist/lambda/${name}`, import.meta.url)));
  const folder = folders.find((candidate) => existsSync(candidate));
  if (folder === undefined) throw new Error(`The bundle of the ${name} function is missing: run "npm run build"`);
  return folder;
}
