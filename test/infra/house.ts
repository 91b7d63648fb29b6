import { App, Stack } from "aws-cdk-lib";
import { Template } from "aws-cdk-lib/assertions";
import { vi } from "vitest";
import { ClearingHouse } from "../../infra/index.ts";

// CDK's own linter of templates takes seconds, and `npm run synth` is tested with it.
vi.stubEnv("CDK_VALIDATION", "false");

export const newStack = () => new Stack(new App({ context: { "aws:cdk:disable-asset-staging": true } }), "Edgefair");

/** `props` may be a function of the stack. */
export function synthesiseHouse(props = {}) {
  const stack = newStack();
  new ClearingHouse(stack, "House", typeof props === "function" ? props(stack) : props);
  const template = Template.fromStack(stack);
  const resources = template.toJSON().Resources;
  const ofType = (type) => Object.entries(resources).filter(([, { Type }]) => Type === `AWS::${type}`);
  const propertiesOf = (type) => ofType(type).map(([, { Properties }]) => Properties);
  const lambda = (name) => ofType("Lambda::Function").find(([id]) => id.startsWith(`HouseFunctions${name}Function`));
  return { template, resources, ofType, propertiesOf, lambda };
}
