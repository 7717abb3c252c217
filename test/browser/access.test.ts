import { readFileSync } from "node:fs";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import type { Page } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { parseDocument } from "yaml";
import { packagePath } from "../../src/base/package.js";
import { startDemoSite } from "../../src/simulator/demo-site.js";
import { hashPassword } from "../../src/web/access/passwords.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { launch } from "../support/daemon.js";
import { button, expectAccessible, go, PHONE, region, textIn, useBrowser } from "./support.js";

const open = useBrowser();
const PASSWORD = "a long test password";
const MARKUP = "<img src=x><b>Ridge</b>";

/** The demo's site with users and markup for a name, behind a proxy under a sub-path. */
async function guardedDemo() {
  const site = await startDemoSite();
  onTestFinished(() => site.close());
  const proxy = createServer((incoming, reply) => {
    const { method, headers, url } = incoming;
    if (!url.startsWith("/tv/")) return void reply.writeHead(404).end();
    const onward = request(daemon.url + url.slice("/tv".length), { method, headers }, (answer) =>
      answer.pipe(reply.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward.on("error", () => reply.destroy()));
    reply.on("close", () => onward.destroy());
  });
  await new Promise<void>((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => proxy.close().closeAllConnections());
  const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/tv/`;

  const passwordHash = await hashPassword(PASSWORD);
  const config = parseDocument(readFileSync(packagePath("config/demo.yaml"), "utf8"));
  config.setIn(["site", "name"], MARKUP);
  config.setIn(["http", "publicUrl"], url);
  config.setIn(["http", "users"], {
    watcher: { role: "viewer", passwordHash },
    oncall: { role: "operator", passwordHash },
  });
  const env = { ...site.env, DATA_DIR: scratchDir(), HTTP_PORT: "0" };
  const daemon = await launch(["run", "--config", scratchFile("site.yaml", String(config))], env);
  return { site, url };
}

async function logIn(page: Page, user: string, password = PASSWORD) {
  await page.getByLabel("User").fill(user);
  await page.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
}

test("on a phone, a notification's link survives the login; a viewer is refused, and an operator is not", async () => {
  const { site, url } = await guardedDemo();
  site.set("icing", true);
  const page = await open(`${url}#/alarms/k27ab/vswr`, PHONE);
  await logIn(page, "watcher", "not the password");
  await textIn(page.getByRole("alert")).toMatch(/password/i);
  await expectAccessible(page);

  await logIn(page, "watcher");
  const alarm = page.getByRole("article", { name: "K27AB-D · VSWR" });
  await textIn(alarm).toMatch(/Critical.*Not acknowledged.*Only an operator/);
  expect(await button(alarm, "Acknowledge").isDisabled()).toBe(true);
  const post = { method: "POST", headers: { "content-type": "application/json" }, body: "{}" };
  expect(await page.evaluate(async (init) => (await fetch("api/v1/alarms/k27ab/vswr/ack", init)).status, post)).toBe(
    403,
  );

  await button(page, "Log out").click();
  await logIn(page, "oncall");
  const { y, height } = await button(alarm, "Acknowledge").boundingBox();
  expect(y + height).toBeLessThan(PHONE.viewport.height / 2);
  expect(height).toBeGreaterThanOrEqual(44);
  await expectAccessible(page);
  await alarm.getByLabel("Note").fill(MARKUP);
  await button(alarm, "Acknowledge").tap();
  await textIn(alarm).toContain(`by oncall: “${MARKUP}”`);
  await textIn(region(page, "History")).toContain(MARKUP);
  expect(await page.locator(".brand").textContent()).toBe(MARKUP);
  expect(await page.locator("img, b").count()).toBe(0);

  await button(alarm, "Shelve…").tap();
  await page.getByLabel("For how long").selectOption("2 hours");
  await expectAccessible(page);
  await button(page.getByRole("dialog"), "Shelve").tap();
  await textIn(region(page, "History")).toContain("shelved for 2 h");
  await button(alarm, "Unshelve").tap();
  await textIn(alarm.locator(".state")).not.toBe("Shelved");

  await go(page, "transmitters/k27ab");
  await button(page, "Maintenance…").tap();
  await button(page, "Start maintenance").tap();
  await textIn(page.locator(".notice")).toMatch(/K27AB-D is in maintenance.*by oncall/);
  await page.locator(".spectrum .chart canvas").waitFor();
  await expectAccessible(page);
  await button(page, "End maintenance").tap();
  await button(page, "Maintenance…").waitFor();
});

test("going off the air shows on the overview, and sounds only when asked to", async () => {
  const { site, url } = await guardedDemo();
  const page = await open(url, PHONE);
  await page.evaluate(() => {
    const { start } = OscillatorNode.prototype;
    const notesHz = (globalThis.notesHz = []);
    OscillatorNode.prototype.start = function (when) {
      notesHz.push(this.frequency.value);
      start.call(this, when);
    };
  });
  await logIn(page, "oncall");
  await textIn(page.locator(".answer")).toBe("Yes\nYes, as far as measured\nYes");
  site.set("off-air", true);
  await textIn(page.locator(".tile").first()).toMatch(/^K27AB-D.*Off air.*No signal.*Off the air/);
  await expectAccessible(page);
  expect(await page.evaluate("notesHz")).toEqual([]);
  await button(page, "Alarm sound").click();
  await expect.poll(() => page.evaluate("notesHz")).toContain(988);
});
