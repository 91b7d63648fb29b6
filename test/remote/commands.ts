import { afterAll, expect } from "vitest";
import { edgefair } from "../support/command.ts";
import { startService } from "../support/service.ts";

/** A local service, and the built command pointed at it. A line is split at its spaces. */
export async function startCommands(options = {}) {
  const service = await startService(options);
  afterAll(() => service.stop());

  function run(line, { key = service.adminKey, input = undefined } = {}) {
    return edgefair(line.split(" "), { input, env: { EDGEFAIR_URL: service.url, EDGEFAIR_KEY: key } });
  }

  function output(line, options?) {
    const { status, stdout, stderr } = run(line, options);
    expect(status, stderr).toBe(0);
    return stdout;
  }

  return { service, run, output, json: (line, options?) => JSON.parse(output(`${line} --json`, options)) };
}
