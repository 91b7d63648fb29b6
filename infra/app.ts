// The CDK app. It looks nothing up in an account, so `npm run synth` runs it offline.
import { App, CfnOutput, Stack, Validations } from "aws-cdk-lib";
import { Certificate } from "aws-cdk-lib/aws-certificatemanager";
import { AwsSolutionsChecks } from "cdk-nag";
import { ClearingHouse } from "./index.ts";
import { RANGES } from "./stack/props.ts";

const app = new App({ outdir: process.env.CDK_OUTDIR ?? "cdk.out" });
const context = (name: string): string | undefined => app.node.tryGetContext(name)?.toString();
const protect = context("protect") === "true";

const stack = new Stack(app, context("name") ?? "Edgefair", {
  description: "edgefair: a clearing house for transshipment links",
  terminationProtection: protect,
});

function readDomain(name: string) {
  const arn = context("certificate");
  if (arn === undefined) throw new Error("a domain needs its certificate: add -c certificate=ARN");
  return { name, certificate: Certificate.fromCertificateArn(stack, "Certificate", arn) };
}

const givenNumbers = Object.keys(RANGES).filter((name) => context(name) !== undefined);
const domainName = context("domain");
const house = new ClearingHouse(stack, "House", {
  ...Object.fromEntries(givenNumbers.map((name) => [name, Number(context(name))])),
  protect,
  domain: domainName === undefined ? undefined : readDomain(domainName),
  webhookNetworks: context("webhookNetworks")?.split(","),
  formerKeyLost: context("formerKeyLost") === "true",
  restoredTable: context("restoredTable"),
});

new CfnOutput(stack, "Url", { value: house.api.apiEndpoint });
new CfnOutput(stack, "AdminSecret", { value: house.adminSecret.secretArn });
new CfnOutput(stack, "AlarmTopic", { value: house.alarmTopic.topicArn });
new CfnOutput(stack, "EventBus", { value: house.eventBus.eventBusName });
new CfnOutput(stack, "Upkeep", { value: house.upkeep.functionName });
if (house.domain) new CfnOutput(stack, "DomainTarget", { value: house.domain.regionalDomainName });

Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
const { directory } = app.synth();
process.stderr.write(`Synthesised ${stack.stackName} into ${directory}, with no cdk-nag finding.\n`);
