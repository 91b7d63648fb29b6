import { LambdaClient } from "@aws-sdk/client-lambda";
import { clientOptions, deployedCoreServices, onFirstCall, setting } from "./aws/deployed.ts";
import { lambdaStarter } from "./aws/messaging.ts";
import { createTickHandler } from "./handlers/background.ts";

export const handler = onFirstCall(() =>
  createTickHandler({
    ...deployedCoreServices(),
    start: lambdaStarter(new LambdaClient(clientOptions()), (name) => setting(`${name}Function`)),
  }),
);
