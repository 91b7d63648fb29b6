import { existsSync, mkdirSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { Client } from "../../client/index.ts";
import { startService, temporaryFolder } from "../support/service.ts";

export const HOSTILE = "<img src=x onerror=alert(1)>";
const PATIENCE_MILLISECONDS = 60_000;
const PHONE = { width: 360, height: 740 };
const DESK = { width: 1280, height: 800 };

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
/** Without these the browser calls its maker's hosts by itself. */
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

function chromiumPath() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM_PATH ?? onPath.find((file) => existsSync(file));
  if (found === undefined) throw new Error("Chromium is not on PATH; install it, or set CHROMIUM_PATH");
  return found;
}

export const launchBrowser = () => chromium.launch({ executablePath: chromiumPath(), args: OFFLINE });

/** The test fails if the page throws, opens an alert, breaks its policy, or asks for anything outside `home`. */
export async function openWatched(browser, home, options = {}) {
  const context = await browser.newContext({ viewport: DESK, locale: "en-GB", timezoneId: "UTC", ...options });
  const page = await context.newPage();
  const trouble = [];
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("dialog", (dialog) => trouble.push(`opened: ${dialog.message()}`) && dialog.dismiss());
  page.on("request", (request) => request.url().includes(home) || trouble.push(request.url()));
  await page.exposeFunction("violated", (what) => trouble.push(what));
  await page.addInitScript(() =>
    addEventListener("securitypolicyviolation", (event) =>
      window.violated(`${event.violatedDirective} ${event.blockedURI}`),
    ),
  );
  onTestFinished(async () => {
    await context.close();
    expect(trouble).toEqual([]);
  });
  return page;
}

/** A service and a browser for one file's tests. */
export function useConsole() {
  let service: Awaited<ReturnType<typeof startService>>;
  let browser: Browser;
  let data: string;
  const start = async (...flags) => {
    service = await startService({ data, flags: ["--webhook-network", "127.0.0.1/32", ...flags] });
  };
  beforeAll(async () => {
    data = temporaryFolder();
    [browser] = await Promise.all([launchBrowser(), start()]);
  });
  afterAll(async () => {
    await Promise.all([browser?.close(), service?.stop()]);
    rmSync(data, { recursive: true });
  });

  return {
    adminKey: () => service.adminKey,
    url: () => service.url,
    folder: () => data,
    /** Does some work while the service is down. It comes back at the same address. */
    async restart(work) {
      await service.stop();
      work();
      await start("--port", new URL(service.url).port);
    },
    market: (id, key = service.adminKey) => new Client({ url: service.url, key }).market(id),

    async open(key?, options = {}) {
      const page = await openWatched(browser, service.url, options);
      const response = await page.goto(`${service.url}/${key ? `#key=${encodeURIComponent(key)}` : ""}`);
      expect(response.headers()["content-security-policy"]).toMatch(/^(?!.*unsafe).*default-src 'none'/);
      return page;
    },
  };
}

/**
 * Holds the view to axe and to the screen's width: on a desk in light colours, and on a phone in dark ones.
 * With SCREENSHOTS set to a folder, it leaves a picture of each there.
 */
export async function inspect(page, name) {
  await page.evaluate(`globalThis.axe ?? (() => { ${axe.source} })()`);
  for (const [size, viewport, colorScheme] of [
    ["phone", PHONE, "dark"],
    ["desk", DESK, "light"],
  ]) {
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme });
    if (process.env.SCREENSHOTS) {
      // A canvas is drawn again a few frames after its size has changed.
      await page.waitForTimeout(300);
      mkdirSync(process.env.SCREENSHOTS, { recursive: true });
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${size}.png`), fullPage: true });
    }
    const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
    expect.soft(found, `${name} on a ${size}`).toEqual([]);
    expect
      .soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name} on a ${size}`)
      .toBe(viewport.width);
  }
  expect(await page.locator("main img").count()).toBe(0);
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const row = (scope, name) => scope.getByRole("row").filter({ hasText: name });
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MILLISECONDS });
export const shown = (scope, text) => scope.getByText(text).first().waitFor();

/** Waits for the tab to open, since the tab before it may have rows of the same names. */
export async function openTab(page, name) {
  const tab = page.getByRole("navigation", { name: "This market" }).getByRole("link", { name });
  await tab.click();
  await tab.and(page.locator("[aria-current=page]")).waitFor();
}

/** Has the page fetch the market again, as it does every five seconds and on coming back into view. */
export const refresh = (page) => page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));

/** The text of a row's cells, once it is there. */
export async function cells(scope, name) {
  await row(scope, name).waitFor();
  return (await row(scope, name).getByRole("cell").allInnerTexts()).map((text) => text.trim());
}

/** The second file input is for nodes. */
export function choose(page, name, content, input = 0) {
  return page
    .locator("input[type=file]")
    .nth(input)
    .setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return Buffer.concat(await (await download.createReadStream()).toArray());
}

/** Opens a menu, and gives one of its items. */
export async function menuItem(scope, menu, item) {
  await scope.locator(".menu summary", { hasText: menu }).first().click();
  return scope.locator(".menu[open]").getByRole("button", { name: item });
}

export async function pickFromMenu(scope, menu, item) {
  await (await menuItem(scope, menu, item)).click();
}

/** Pastes as a person does, through the clipboard. */
export async function paste(field, text) {
  await field.page().context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await field.evaluate((_, copied) => navigator.clipboard.writeText(copied), text);
  await field.press("ControlOrMeta+v");
}

/** Waits until the picture has drawn, and gives what a screen reader is told of it. */
export async function drawn(page, label = /\d links? in view/) {
  const picture = page.getByRole("img", { name: label });
  await picture.waitFor();
  return picture.getAttribute("aria-label");
}

export async function clear(market) {
  return market.waitForRound((await market.closeGate()).id);
}
