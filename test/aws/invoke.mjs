// Stands in for Lambda's runtime: it loads one bundle, and answers each event from its parent.
import { pathToFileURL } from "node:url";

const loading = import(pathToFileURL(process.argv[2]));
process.on("message", async ({ id, event }) => {
  const { handler } = await loading;
  process.send(
    await handler(event, {}).then(
      (answer) => ({ id, answer }),
      ({ message }) => ({ id, message }),
    ),
  );
});
process.on("disconnect", () => process.exit());
