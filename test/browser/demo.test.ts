import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { csvOf, modelled, SWEEP } from "../support/analyzers.js";
import { scratchDir } from "../support/cli.js";
import { button, demo, expectAccessible, go, redPixels, region, textIn, useBrowser } from "./support.js";

const open = useBrowser();

test("a fault shows in the plot and as an alarm, whose acknowledgement outlives a restart", async () => {
  const dataDir = scratchDir();
  const daemon = await demo("--data-dir", dataDir);
  const page = await open(daemon.url);
  const [answers, verdict, readout] = [".answer", ".heading .verdict", ".readout"].map((css) => page.locator(css));
  await textIn(answers).toBe("Yes\nYes, as far as measured\nYes");
  await expectAccessible(page);

  await page.getByRole("link", { name: "K27AB-D" }).press("Enter");
  await textIn(readout).toMatch(/Worst band.*Margin\+\d.*Pass/);
  const plot = page.locator(".spectrum .chart");
  expect(await redPixels(plot.locator("canvas"))).toBe(0);
  await button(page, "Save as reference").click();
  await textIn(readout).toContain("Change");

  await button(page, "Overdriven amplifier").click();
  await textIn(verdict).toMatch(/Mask fail.*Margin −\d/);
  await expect.poll(() => redPixels(plot.locator("canvas"))).toBeGreaterThan(50);
  await expect.poll(() => redPixels(page.locator(".waterfall canvas"))).toBeGreaterThan(0);
  await textIn(readout).toMatch(/Change\+\d.*Fail/);

  await button(page, "Upper edge").click();
  await plot.press("ArrowLeft");
  await textIn(readout).toMatch(/^Cursor555\.0\d\d MHz/);
  await plot.press("0");
  await expect.poll(() => button(page, "Full span").getAttribute("aria-pressed")).toBe("true");

  const alarm = page.getByRole("article", { name: "K27AB-D · Mask violation" });
  await textIn(alarm).toMatch(/Critical.*Not acknowledged.*47 CFR 74\.794/);
  await expect.poll(() => page.title()).toMatch(/^\d alarms? · Demo Ridge/);
  await page.getByRole("img", { name: /^Trend of Mask margin: −\d/ }).waitFor();
  await expectAccessible(page);
  const [csv] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  expect(readFileSync(await csv.path(), "utf8")).toContain("forward_power");
  await button(alarm, "Acknowledge").click();
  await textIn(alarm.locator(".state")).toBe("Acknowledged");

  await go(page, "");
  await textIn(answers).toMatch(/^Yes\nNo\n/);
  await daemon.stop("SIGKILL");
  await textIn(page.getByRole("alert")).toContain("No contact with maskwatch");
  await textIn(answers).toMatch(/^Not known\nNot known\nNo/);
  expect(new Set(await page.locator(".tile .figure").allTextContents())).toEqual(new Set(["—"]));
  expect(await page.title()).toMatch(/^NO CONTACT/);
  await expectAccessible(page);

  await demo("--data-dir", dataDir, "--port", new URL(daemon.url).port);
  await textIn(answers).toBe("Yes\nYes, as far as measured\nYes");
  expect(await page.locator(".lost").count()).toBe(0);
  await go(page, "alarms");
  const history = region(page, "History");
  await textIn(history).toContain("Mask violation acknowledged");
  await expectAccessible(page);
  await history.getByLabel("Search").fill("over the stringent mask");
  await textIn(history.locator("tbody tr")).toMatch(/^[^\n]*Raised: critical[^\n]*$/);
  await history.getByRole("link", { name: "Saved trace" }).click();
  await textIn(region(page, "At the alarm").locator(".verdict")).toContain("Mask fail");
  await textIn(region(page, "Last good sweep").locator(".verdict")).toContain("Mask pass");
  await expectAccessible(page);
});

test("a silent analyzer and a silent daemon are both shown as unknown, and the page recovers", async () => {
  const daemon = await demo();
  const page = await open(`${daemon.url}/#/transmitters/k27ab`);
  const verdict = page.locator(".heading .verdict");
  await textIn(verdict).toContain("Mask pass");
  await button(page, "Analyzer cable pulled").click();
  await textIn(verdict).toMatch(/On air.*Mask unknown.*Margin —/);
  await textIn(page.locator(".stamp")).toMatch(/^Stale: swept \d+ s ago/);
  await go(page, "devices");
  const analyzer = page.getByRole("row", { name: /K27AB-D · analyzer/ });
  await textIn(analyzer).toContain("Not answering");
  await expectAccessible(page);

  // Stopped, the daemon keeps its sockets open, as a dropped link does: only the silence gives it away.
  daemon.child.kill("SIGSTOP");
  await page.clock.setSystemTime(Date.now() + 60_000);
  await textIn(page.getByRole("alert")).toContain("No contact with maskwatch");
  await textIn(region(page, "Devices")).not.toContain("Answering");
  daemon.child.kill("SIGCONT");
  await page.locator(".lost").waitFor({ state: "detached" });
});

test("a dropped file gets a plot and a verdict that names what was excluded or estimated", async () => {
  const page = await open((await demo()).url);
  await page.locator(".tile").first().waitFor();
  const drop = (name: string, text: string) =>
    page.evaluate(
      ([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      },
      [name, text],
    );
  await drop("<i>notes</i>.txt", "Not a trace at all.");
  await textIn(page.getByRole("alert")).toContain("<i>notes</i>.txt");

  const { frontEnd } = modelled({ driveDb: 3.5, neighbours: [{ channel: 28, relativeDb: 0 }] });

  for (const [label, value] of [
    ["Channel", "27"],
    ["RBW", "30 kHz"],
    ["Exclude channels", "28"],
  ]) {
    await page.getByLabel(label, { exact: true }).fill(value);
  }
  await drop("sweep.csv", csvOf(frontEnd.trace(SWEEP)));
  const result = region(page, "Result");
  await textIn(page.locator(".verdict, [role=alert]")).toMatch(/Mask fail.*Not judged: channel 28/);
  await expect.poll(() => redPixels(result.locator("canvas"))).toBeGreaterThan(50);
  await result.getByText(/^All \d+ bands/).click();
  await textIn(result.getByRole("table")).toContain("Excluded");
  await expectAccessible(page);

  const buffer = Buffer.from("530000000,-40\n547900000,-40\n548000000,0\n554000000,0\n554100000,-40\n570000000,-40\n");
  await page.getByLabel("Filter response").setInputFiles({ name: "filter.csv", mimeType: "text/csv", buffer });
  await textIn(result.locator(".verdict")).toContain("Estimate");

  const saved = async (label: string) => {
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, label).click()]);
    return readFileSync(await download.path(), "utf8");
  };
  expect(await saved("Save a proof of performance")).toMatch(/Proof of performance.*estimate/is);
  await go(page, "transmitters/k27ab");
  expect(await saved("Save as CSV")).toContain("k27ab");
});
