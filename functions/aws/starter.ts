import { InvokeCommand, type LambdaClient } from "@aws-sdk/client-lambda";
import type { Start } from "../../lib/service/ports.ts";

export function lambdaStarter(
  client: Pick<LambdaClient, "send">,
  functionName: (name: Parameters<Start>[0]) => string,
): Start {
  return async (name, event) => {
    await client.send(
      new InvokeCommand({ FunctionName: functionName(name), InvocationType: "Event", Payload: JSON.stringify(event) }),
    );
  };
}
