import { InvokeCommand, type LambdaClient } from "@aws-sdk/client-lambda";
import type { ApiServices, Start } from "../../lib/service/ports.ts";

type Client = Pick<LambdaClient, "send">;

export function lambdaStarter(client: Client, functionName: (name: Parameters<Start>[0]) => string): Start {
  return async (name, event) => {
    await client.send(
      new InvokeCommand({ FunctionName: functionName(name), InvocationType: "Event", Payload: JSON.stringify(event) }),
    );
  };
}

export function lambdaCertifier(client: Client, FunctionName: string): ApiServices["certifyReceiptKey"] {
  return async () => {
    const Payload = JSON.stringify({ task: "certify" });
    const { FunctionError } = await client.send(new InvokeCommand({ FunctionName, Payload }));
    // A function's own failure comes under HTTP 200.
    if (FunctionError) throw new Error("the upkeep function failed; its log says why");
  };
}
