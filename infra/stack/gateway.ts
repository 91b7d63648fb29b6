import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import { DomainName, HttpApi, LogGroupLogDestination } from "aws-cdk-lib/aws-apigatewayv2";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import { LogGroup } from "aws-cdk-lib/aws-logs";
import type { Construct } from "constructs";
import { acknowledge } from "./acknowledge.ts";
import { type Functions, LOG_GROUP } from "./functions.ts";
import { type ClearingHouseProps, throttleRequests } from "./props.ts";

/** No header, query or body: those can hold keys and capacities. */
const ACCESS_LOG = {
  requestId: "$context.requestId",
  time: "$context.requestTimeEpoch",
  address: "$context.identity.sourceIp",
  method: "$context.httpMethod",
  path: "$context.path",
  status: "$context.status",
  milliseconds: "$context.responseLatency",
  error: "$context.integrationErrorMessage",
};

/** Every request goes to the one function, whose router is the one that local mode runs. So no route can drift. */
export function createGateway(
  scope: Construct,
  { named, serviceName }: Functions,
  props: ClearingHouseProps,
): { api: HttpApi; domain?: DomainName } {
  const domain =
    props.domain &&
    new DomainName(scope, "Domain", { domainName: props.domain.name, certificate: props.domain.certificate });
  const api = new HttpApi(scope, "Api", {
    apiName: serviceName,
    description: "edgefair's API and console",
    defaultIntegration: new HttpLambdaIntegration("Function", named.api),
    createDefaultStage: false,
  });
  api.addStage("Stage", {
    stageName: "$default",
    autoDeploy: true,
    throttle: throttleRequests(props.concurrency),
    domainMapping: domain && { domainName: domain },
    accessLogSettings: {
      destination: new LogGroupLogDestination(new LogGroup(scope, "AccessLogs", LOG_GROUP)),
      format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
    },
  });
  acknowledge(
    api,
    "APIG4",
    "The function checks the key of each request. An authorizer's cache would outlive a revocation.",
  );
  return { api, domain };
}
