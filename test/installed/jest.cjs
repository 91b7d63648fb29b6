// A user's test, which Jest runs with its defaults.
const { App, Stack } = require("aws-cdk-lib");
const { Rejection, solve } = require("edgefair");
const { ClearingHouse } = require("edgefair/cdk");
const client = require("edgefair/client");

test("all three entry points load and work", () => {
  expect(solve(require("./node_modules/edgefair/examples/rhine.json")).total).toBe("1500");
  expect(client.Rejection).toBe(Rejection);
  expect(new client.Client({ url: "http://127.0.0.1:9", key: "unused" }).market("rhine")).toBeDefined();
  expect(new ClearingHouse(new Stack(new App(), "Freight"), "House").api.apiEndpoint).toMatch(/Token/);
});
