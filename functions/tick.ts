import { LambdaClient } from "@aws-sdk/client-lambda";
import { clientOptions, deployedCoreServices, onFirstCall, setting } from "./aws/deployed.ts";
import { lambdaStarter } from "./aws/starter.ts";
import { createTickHandler } from "./handlers/tick.ts";

export const handler = onFirstCall(() =>
  createTickHandler({
    ...deployedCoreServices(),
    start: lambdaStarter(new LambdaClient(clientOptions()), (name) => setting(`${name}Function`)),
  }),
);
