// What a new account allows, and what an update from the first release must leave alone.
import { readFileSync } from "node:fs";
import { Certificate } from "aws-cdk-lib/aws-certificatemanager";
import { describe, expect, test } from "vitest";
import { synthesiseHouse } from "./house.ts";

const usual = synthesiseHouse();

describe("in a new account", () => {
  test("no function asks for more than 3,008 MB, reserves concurrency or sets a heap that the runtime overrides", () => {
    for (const lambda of usual.propertiesOf("Lambda::Function")) {
      expect(lambda.MemorySize).toBeLessThanOrEqual(3008);
      expect(lambda.ReservedConcurrentExecutions).toBeUndefined();
      expect(lambda.Environment.Variables.NODE_OPTIONS).toBeUndefined();
    }
  });

  test("a failed creation leaves nothing behind, and nothing stops its rollback", () => {
    const policies = new Set(Object.values(usual.resources).map(({ DeletionPolicy = "Delete" }) => DeletionPolicy));
    expect(policies).toEqual(new Set(["Delete", "RetainExceptOnCreate"]));
    expect(usual.propertiesOf("DynamoDB::Table")[0].DeletionProtectionEnabled).toBe(false);
    expect(synthesiseHouse({ protect: true }).propertiesOf("DynamoDB::Table")[0].DeletionProtectionEnabled).toBe(true);
  });

  test.each([
    [undefined, 2, 50, 20],
    [1000, 200, 5000, 2000],
    [100_000, 1000, 10_000, 5000],
  ])("with a concurrency of %s, bursts of reports and of requests are capped", (concurrency, ingests, rate, burst) => {
    const { propertiesOf } = concurrency === undefined ? usual : synthesiseHouse({ concurrency });
    expect(propertiesOf("Lambda::EventSourceMapping")[0].ScalingConfig).toEqual({ MaximumConcurrency: ingests });
    expect(propertiesOf("ApiGatewayV2::Stage")[0].DefaultRouteSettings).toMatchObject({
      ThrottlingRateLimit: rate,
      ThrottlingBurstLimit: burst,
    });
  });

  test("a report that is throttled for a quarter of an hour is not yet a dead letter", () => {
    const { RedrivePolicy, VisibilityTimeout } = usual.propertiesOf("SQS::Queue").find((queue) => queue.RedrivePolicy);
    expect(RedrivePolicy.maxReceiveCount * VisibilityTimeout).toBeGreaterThanOrEqual(15 * 60);
  });
});

test("a domain is mapped to the API's stage", () => {
  const arn = "arn:aws:acm:eu-west-1:111111111111:certificate/a";
  const { propertiesOf, ofType } = synthesiseHouse((stack) => ({
    domain: { name: "house.example.com", certificate: Certificate.fromCertificateArn(stack, "Certificate", arn) },
  }));
  expect(propertiesOf("ApiGatewayV2::DomainName")).toMatchObject([
    { DomainName: "house.example.com", DomainNameConfigurations: [{ CertificateArn: arn }] },
  ]);
  const [[, mapping]] = ofType("ApiGatewayV2::ApiMapping");
  expect(mapping.Properties.Stage).toBe("$default");
  expect(mapping.DependsOn).toContain(ofType("ApiGatewayV2::Stage")[0][0]);
});

test("the crash alarm watches Lambda's own count of errors, for each function that nobody waits on", () => {
  const [, { Properties }] = usual.ofType("CloudWatch::Alarm").find(([id]) => id.includes("FunctionCrashed"));
  const watched = Properties.Metrics.flatMap(({ MetricStat }) => MetricStat?.Metric ?? []);
  const asynchronous = usual.propertiesOf("Lambda::EventInvokeConfig").map(({ FunctionName }) => ({
    Namespace: "AWS/Lambda",
    MetricName: "Errors",
    Dimensions: [{ Name: "FunctionName", Value: FunctionName }],
  }));
  expect(watched).toEqual(asynchronous);
  expect(watched).toHaveLength(5);
});

describe("an update from the first release's template", () => {
  const released = JSON.parse(readFileSync("test/fixtures/release-1-resources.json", "utf8"));
  /** CloudFormation changes these in place. A changed id, or any other property, may replace the resource. */
  const CHANGED_IN_PLACE = ["DeletionProtectionEnabled", "RedrivePolicy", "DefaultRouteSettings"];
  const pickFixed = ({ Type, Properties = {} }) => [
    Type,
    Object.fromEntries(Object.entries(Properties).filter(([name]) => !CHANGED_IN_PLACE.includes(name))),
  ];

  test.each(Object.keys(released))("does not replace %s", (id) => {
    expect(pickFixed(usual.resources[id])).toEqual(pickFixed(released[id]));
  });

  test("nor does a new signing key or a restored table, which the functions are then given", () => {
    const changed = synthesiseHouse({ signingKeyGeneration: 2, restoredTable: "restored" });
    for (const id of Object.keys(released)) expect(pickFixed(changed.resources[id])).toEqual(pickFixed(released[id]));
    const [[former], [newer]] = changed.ofType("KMS::Key").sort(([id]) => (id in released ? -1 : 1));
    expect(changed.lambda("clearing")[1].Properties.Environment.Variables).toMatchObject({
      EDGEFAIR_TABLE: "restored",
      EDGEFAIR_SIGNING_KEY: { "Fn::GetAtt": [newer, "Arn"] },
      EDGEFAIR_FORMER_SIGNING_KEY: { "Fn::GetAtt": [former, "Arn"] },
    });
  });

  test("no function may use a key that is lost or stolen", () => {
    const { propertiesOf } = synthesiseHouse({ signingKeyGeneration: 2, formerKeyLost: true });
    const stolen = Object.keys(released).find((id) => id.includes("SigningKey"));
    expect(JSON.stringify(["IAM::Policy", "Lambda::Function"].map(propertiesOf))).not.toContain(stolen);
  });
});
