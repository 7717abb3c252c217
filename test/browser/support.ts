import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, vi } from "vitest";
import { launch } from "../support/daemon.js";

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true };

function findChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((dir) => join(dir, "chromium"));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("Install Chromium (apt-get install chromium), or give its path in CHROMIUM.");
  return found;
}

/** One Chromium for a file's tests. A page fails its test if it throws, breaks its policy or calls on another host. */
export function useBrowser() {
  // These tests are long journeys, and the limit is only there to catch a hang.
  vi.setConfig({ testTimeout: 240_000 });
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(() => browser?.close());
  return async (url: string, options: BrowserContextOptions = {}, moreOrigins: string[] = []) => {
    const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
    const page = await context.newPage();
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on(
      "request",
      (request) =>
        ![new URL(url).origin, ...moreOrigins].includes(new URL(request.url()).origin) && faults.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

export const demo = (...flags: string[]) => launch(["demo", "--port", "0", "--no-tour", ...flags]);

export const button = (scope: Page | Locator, name: string) => scope.getByRole("button", { name, exact: true });
export const region = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const textIn = (locator: Locator) => expect.poll(async () => (await locator.allTextContents()).join("\n"));
export const go = (page: Page, path: string) => page.evaluate((hash) => void (location.hash = hash), `#/${path}`);

/** How many of a canvas's pixels are a strong red. */
export const redPixels = (canvas: Locator) =>
  canvas.evaluate((element: HTMLCanvasElement) => {
    const { data } = element.getContext("2d").getImageData(0, 0, element.width, element.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) if (data[i] > 2 * data[i + 1] && data[i + 3] > 128) count++;
    return count;
  });

/** No axe rule is broken in either theme, and nothing sticks out past the window's side. */
export async function expectAccessible(page: Page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    // Only colours differ between the themes.
    const options = { resultTypes: ["violations"], ...(colorScheme === "dark" && { runOnly: ["color-contrast"] }) };
    const { violations } = await page.evaluate<axe.AxeResults>(`axe.run(${JSON.stringify(options)})`);
    expect(
      violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)),
    ).toEqual([]);
  }
  await expect.poll(() => page.evaluate("document.documentElement.scrollWidth - innerWidth")).toBeLessThanOrEqual(0);
}
