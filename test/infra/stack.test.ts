import { readFileSync } from "node:fs";
import { Template } from "aws-cdk-lib/assertions";
import { EventBus } from "aws-cdk-lib/aws-events";
import { Topic } from "aws-cdk-lib/aws-sns";
import { describe, expect, test } from "vitest";
import { ENVIRONMENT, METRICS } from "../../functions/aws/names.ts";
import { ClearingHouse } from "../../infra/index.ts";
import { FUNCTIONS } from "../../infra/settings.ts";
import { newStack, synthesiseHouse } from "./house.ts";

const { template, resources, ofType, propertiesOf, lambda } = synthesiseHouse();
const arnOf = (id) => ({ "Fn::GetAtt": [id, "Arn"] });

const STATE = {
  table: "HouseDataTable781F6E61",
  bucket: "HouseDataBucket14D50004",
  queue: "HouseDataReports1A996444",
  deadLetters: "HouseDataDeadLettersD797F5DA",
  signingKey: "HouseDataSigningKeyD1DD78FE",
  adminSecret: "HouseDataAdminKey321CFD97",
};
const state = (name) => resources[STATE[name]].Properties;

describe("the data", () => {
  test.each(Object.entries(STATE))("the %s outlives the stack", (_, id) => {
    expect(resources[id]).toMatchObject({ DeletionPolicy: "RetainExceptOnCreate", UpdateReplacePolicy: "Retain" });
  });

  test("can be recovered", () => {
    expect(state("table").PointInTimeRecoverySpecification).toEqual({ PointInTimeRecoveryEnabled: true });
    expect(state("bucket").VersioningConfiguration).toEqual({ Status: "Enabled" });
  });

  test("expires nowhere but under uploads/", () => {
    const expiring = state("bucket").LifecycleConfiguration.Rules.filter((rule) => rule.ExpirationInDays);
    expect(expiring.map((rule) => rule.Prefix)).toEqual(["uploads/"]);
    expect(state("table").TimeToLiveSpecification).toBeUndefined();
  });

  test("has no index, which could lag behind its table", () => {
    expect(Object.keys(state("table")).filter((key) => key.includes("Index"))).toEqual([]);
  });

  test("is private, encrypted, and refused without TLS", () => {
    expect(Object.values(state("bucket").PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(JSON.stringify(state("bucket").BucketEncryption)).toContain("AES256");
    expect(propertiesOf("SQS::Queue").map((queue) => queue.SqsManagedSseEnabled)).toEqual([true, true, true]);
    const policies = ["S3::BucketPolicy", "SQS::QueuePolicy", "SNS::TopicPolicy"].flatMap(propertiesOf);
    expect(policies).toHaveLength(5);
    for (const { PolicyDocument } of policies) {
      expect(PolicyDocument.Statement[0]).toMatchObject({
        Effect: "Deny",
        Condition: { Bool: { "aws:SecureTransport": "false" } },
      });
    }
  });

  test("rounds are signed with Ed25519, and the admin's key is made in Secrets Manager", () => {
    expect(state("signingKey")).toMatchObject({ KeySpec: "ECC_NIST_EDWARDS25519", KeyUsage: "SIGN_VERIFY" });
    expect(state("adminSecret").GenerateSecretString.PasswordLength).toBeGreaterThanOrEqual(32);
  });
});

describe("the way of a report", () => {
  test("every request reaches the API's function as payload 2.0, which ends before the gateway's 30 s", () => {
    expect(propertiesOf("ApiGatewayV2::Route")).toMatchObject([{ RouteKey: "$default", AuthorizationType: "NONE" }]);
    const [id, { Properties }] = lambda("api");
    expect(propertiesOf("ApiGatewayV2::Integration")).toMatchObject([
      { IntegrationUri: arnOf(id), PayloadFormatVersion: "2.0" },
    ]);
    expect(Properties.Timeout).toBeLessThan(30);
  });

  test("both queues are FIFO, and keep a message as long as SQS can", () => {
    for (const name of ["queue", "deadLetters"]) {
      expect(state(name)).toMatchObject({ FifoQueue: true, MessageRetentionPeriod: 14 * 86_400 });
    }
    expect(state("queue").RedrivePolicy.deadLetterTargetArn).toEqual(arnOf(STATE.deadLetters));
  });

  test("ingest takes batches of ten, reports failures by item, and has six timeouts of visibility", () => {
    const [id, { Properties }] = lambda("ingest");
    expect(propertiesOf("Lambda::EventSourceMapping")).toEqual([
      {
        BatchSize: 10,
        EventSourceArn: arnOf(STATE.queue),
        FunctionName: { Ref: id },
        FunctionResponseTypes: ["ReportBatchItemFailures"],
        ScalingConfig: expect.anything(),
      },
    ]);
    expect(state("queue").VisibilityTimeout).toBeGreaterThanOrEqual(6 * Properties.Timeout);
  });

  test("the scheduler starts a tick each minute, which has the time to watch until the next", () => {
    const [id, { Properties }] = lambda("tick");
    const [{ ScheduleExpression, State, Target }] = propertiesOf("Scheduler::Schedule");
    expect([ScheduleExpression, State, Target.Arn]).toEqual(["rate(1 minute)", "ENABLED", arnOf(id)]);
    expect(JSON.parse(Target.Input)).toEqual({ watchSeconds: 60 });
    expect(Properties.Timeout).toBeGreaterThan(60);
  });

  test.each(["tick", "clearing", "upload", "upkeep", "notify"])(
    "%s runs asynchronously, so it has a failure destination",
    (name) => {
      const failures = ofType("SQS::Queue").find(([id]) => id.includes("Failures"))[0];
      template.hasResourceProperties("AWS::Lambda::EventInvokeConfig", {
        FunctionName: { Ref: lambda(name)[0] },
        DestinationConfig: { OnFailure: { Destination: arnOf(failures) } },
      });
    },
  );
});

test("Lambda retries an upload, which nothing else would start again", () => {
  const FunctionName = { Ref: lambda("upload")[0] };
  template.hasResourceProperties("AWS::Lambda::EventInvokeConfig", { FunctionName, MaximumRetryAttempts: 2 });
});

describe.each(Object.entries(FUNCTIONS))("the %s function", (name, settings) => {
  const { Properties } = lambda(name)[1];

  test("stays within Lambda's limits, and is told where its resources are", () => {
    expect(Properties.Runtime).toBe("nodejs24.x");
    expect(Properties.Timeout).toBeLessThanOrEqual(900);
    expect(Properties.MemorySize).toBeLessThanOrEqual(10_240);
    const own = Object.keys(Properties.Environment.Variables).filter((key) => key.startsWith("EDGEFAIR_"));
    const needed = settings.environment.filter((key) => !/^(former|keep|webhook)/.test(key));
    expect(own).toEqual(needed.map((key) => ENVIRONMENT[key]));
  });

  // The simulation holds the handlers to the same lists, so the two together hold them to these roles.
  test("is allowed what its settings list, on those resources, and no more", () => {
    const role = Properties.Role["Fn::GetAtt"][0];
    expect(resources[role].Properties.ManagedPolicyArns).toBeUndefined();
    const granted = propertiesOf("IAM::Policy")
      .filter(({ Roles }) => Roles[0].Ref === role)
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
      .flatMap(({ Action, Resource }) => [Action].flat().map((action) => `${action} ${JSON.stringify(Resource)}`));
    const on = (actions, resource) => (actions ?? []).map((action) => `${action} ${JSON.stringify(resource)}`);
    const objects = { "Fn::Join": ["", [arnOf(STATE.bucket), "/*"]] };
    const listed = [
      ...on(settings.table, arnOf(STATE.table)),
      ...(settings.bucket ?? []).flatMap((action) => on([action], /List/.test(action) ? arnOf(STATE.bucket) : objects)),
      ...on(settings.queue, arnOf(STATE.queue)),
      ...on(settings.signingKey, arnOf(STATE.signingKey)),
      ...on(settings.receiptSecret, { Ref: ofType("SecretsManager::Secret").find(([id]) => /Receipt/.test(id))[0] }),
      ...on(settings.adminSecret, { Ref: STATE.adminSecret }),
      ...on(settings.eventBus, arnOf(ofType("Events::EventBus")[0][0])),
      ...(settings.invokes ?? []).flatMap((other) => on(["lambda:InvokeFunction"], arnOf(lambda(other)[0]))),
    ];
    expect(granted).toEqual(expect.arrayContaining(listed));
    // Lambda itself uses the role for the function's log, for its event source and for its failure destination.
    const queue = name === "ingest" ? STATE.queue : "HouseFunctionsFailures";
    const lambdasOwn = new RegExp(`^logs:\\w+ .*HouseFunctions${name}Logs|^sqs:\\w+ .*${queue}`);
    expect(granted.filter((grant) => !listed.includes(grant) && !lambdasOwn.test(grant))).toEqual([]);
  });
});

test.each([
  ["kms:Sign", ["clearing", "upkeep"]],
  ["s3:DeleteObject", ["upkeep"]],
  ["dynamodb:DeleteItem", ["upkeep"]],
])("%s is only for %j, which no request reaches", (action, names) => {
  const allowed = ofType("IAM::Policy").filter(([, policy]) => JSON.stringify(policy).includes(action));
  expect(allowed.map(([id]) => id)).toEqual(names.map((name) => expect.stringContaining(name)));
});

test("an announcement starts the notices of its market, and old data expires only where the host asks", () => {
  const [{ InputTransformer, Arn }] = propertiesOf("Events::Rule")[0].Targets;
  expect([Arn, Object.values(InputTransformer.InputPathsMap)]).toEqual([
    arnOf(lambda("notify")[0]),
    ["$.detail.market"],
  ]);
  const listInputs = (house) => house.propertiesOf("Scheduler::Schedule").map(({ Target }) => Target.Input);
  expect(listInputs({ propertiesOf })).toEqual(['{"watchSeconds":60}', "{}"]);
  const expiring = synthesiseHouse({ keepRoundsDays: 30 });
  expect(listInputs(expiring)).toContain('{"task":"expire"}');
  expect(expiring.lambda("upkeep")[1].Properties.Environment.Variables.EDGEFAIR_KEEP_ROUNDS_DAYS).toBe("30");
});

describe("the alarms", () => {
  const alarms = ofType("CloudWatch::Alarm");

  test("are those that the operations page explains, and each tells the topic", () => {
    const page = readFileSync(new URL("../../docs/operations.md", import.meta.url), "utf8");
    const explained = [...page.matchAll(/^### (\w+)$/gm)].map((heading) => heading[1]);
    expect(alarms.map(([id]) => id.slice("HouseAlarms".length, -8))).toEqual(explained);
    for (const [, { Properties }] of alarms) {
      expect(Properties.AlarmActions).toEqual([{ Ref: ofType("SNS::Topic")[0][0] }]);
    }
  });

  test("watch the functions' metrics under the name that the functions are given", () => {
    const own = alarms.map(([, alarm]) => alarm.Properties).filter((alarm) => alarm.Namespace === METRICS.namespace);
    expect(own.length).toBeGreaterThan(1);
    for (const { Environment } of propertiesOf("Lambda::Function")) {
      const dimensions = [{ Name: "service", Value: Environment.Variables.POWERTOOLS_SERVICE_NAME }];
      for (const alarm of own) expect(alarm.Dimensions).toEqual(dimensions);
    }
  });

  test("are on the dashboard, with every metric of the functions", () => {
    const body = JSON.stringify(propertiesOf("CloudWatch::Dashboard"));
    for (const name of [...alarms.map(([id]) => id), ...Object.keys(METRICS.units)]) expect(body).toContain(name);
  });
});

describe("the construct", () => {
  test("takes a topic, a bus and a size of memory, and fits twice in one stack", () => {
    const shared = newStack();
    const props = { alarmTopic: new Topic(shared, "Pager"), eventBus: new EventBus(shared, "Bus") };
    new ClearingHouse(shared, "Small", { ...props, memoryMegabytes: 8192 });
    new ClearingHouse(shared, "Large", props);
    const both = Template.fromStack(shared);
    both.resourceCountIs("AWS::SNS::Topic", 1);
    both.resourceCountIs("AWS::Events::EventBus", 1);
    const lambdas = Object.values(both.findResources("AWS::Lambda::Function")).map((found) => found.Properties);
    expect(Math.max(...lambdas.slice(0, 5).map((found) => found.MemorySize))).toBe(8192);
    expect(new Set(lambdas.map((found) => found.Environment.Variables.POWERTOOLS_SERVICE_NAME)).size).toBe(2);
  });

  test.each([100, 20_000, 1024.5, Number.NaN])("refuses %s megabytes", (memoryMegabytes) => {
    expect(() => new ClearingHouse(newStack(), "House", { memoryMegabytes })).toThrow(/from 512 to 10240, not/);
  });
});
