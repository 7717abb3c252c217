import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { TinySaSimulator } from "../../src/simulator/tinysa.js";
import { modelled } from "../support/analyzers.js";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";
import { httpServer } from "../support/http.js";
import { modbusLink, snmpAgent } from "../support/meters.js";
import { freePort, tcpServer } from "../support/net.js";
import { serialPort } from "../support/pty.js";
import { launchSetup, serveInputBox } from "../support/setup.js";
import { button, expectAccessible, PHONE, region, textIn, useBrowser } from "./support.js";

const open = useBrowser();

/** Checks the page on a phone and on a desk. With SCREENSHOTS set to a folder, it leaves pictures there. */
async function check(page: Page, name: string) {
  for (const viewport of [PHONE.viewport, { width: 1440, height: 900 }]) {
    await page.setViewportSize(viewport);
    await expectAccessible(page);
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: join(folder, `${name}-${viewport.width}.png`), fullPage: true });
  }
}

async function goOn(page: Page, title: string) {
  await button(page, "Continue").click();
  await page.getByRole("heading", { name: title, level: 1 }).waitFor();
}

test("from no file to a running, calibrated site that has delivered a test page", async () => {
  const { station, frontEnd } = modelled({}, { inputDbm: -22, noiseDbmPerHz: -150 });
  const [bus, usb, ntfy] = [await serialPort(), await serialPort(), await httpServer()];
  serveInputBox(bus.device, station, "rtu");
  new TinySaSimulator(frontEnd).serve(usb.device);
  const [folder, port] = [scratchDir(), await freePort()];
  const { link } = await launchSetup(folder);
  const page = await open(link, { timezoneId: "America/Denver" }, [`http://127.0.0.1:${port}`]);

  await button(page, "Continue").click();
  await textIn(page.locator(".about.critical")).toMatch(/needed[^]*from 2 to 69[^]*Choose one/);
  expect(page.url()).not.toContain("key");
  await check(page, "0-unfilled");
  await page.getByLabel("Site name").fill("Pine Ridge");
  await page.getByLabel("Call sign").pressSequentially("K27AB-D");
  await page.getByLabel("RF channel").fill("27");
  await page.getByLabel("Emission mask").selectOption("Stringent");
  await page.getByLabel("Licensed transmitter output").fill("500");
  await textIn(page.locator(".about.critical")).toBe("");
  await check(page, "1-station");

  await goOn(page, "Power and VSWR");
  await page.getByLabel("What measures").selectOption("waveshare-ai8");
  await page.getByLabel("Connected by").selectOption("serial");
  await page.getByLabel("Serial port", { exact: true }).fill(bus.path);
  await button(page, "Connect").click();
  await textIn(page.locator(".live")).toMatch(/ai3(1\.99|2\.0\d) V/);
  const [forward, reflected] = ["Forward power", "Reflected power"].map((name) => page.getByRole("group", { name }));
  await forward.getByLabel("Which input").selectOption("ai3");
  await forward.getByLabel("How the volts").selectOption("square");
  await forward.getByLabel("front panel").fill("500");
  await button(forward, "Calibrate").click();
  await reflected.getByLabel("Which input").selectOption("ai4");
  await button(reflected, "It has the same scale as forward power").click();
  await textIn(forward.getByRole("status")).toMatch(/Calibrated.*Now (49|50)\d W/);
  station.adjust({ powerDb: -3 });
  await textIn(forward.getByRole("status")).toMatch(/Now (24|25)\d W/);
  station.adjust({ powerDb: 0 });
  await check(page, "2-power");

  await goOn(page, "The emission mask");
  await page.getByLabel("Analyzer", { exact: true }).selectOption("tinysa");
  await page.getByLabel("Connected by").selectOption("serial");
  await page.getByLabel("Serial port", { exact: true }).fill(usb.path);
  await page.getByRole("radio", { name: /^Yes/ }).check();
  await button(page, "Connect").click();
  const tasks = page.locator(".tasks");
  await textIn(tasks).toMatch(/The sample is at −2\d\.\d dBm/);
  await button(page, "Measure the noise floor").click();
  await button(page, "The load is on").click();
  await textIn(tasks.getByRole("alert")).toContain("still a signal");
  await check(page, "3-floor");
  frontEnd.settings.terminated = true;
  await button(page, "The load is on").click();
  await button(page, "The cable is back").waitFor();
  frontEnd.settings.terminated = false;
  await button(page, "The cable is back").click();
  await textIn(tasks).toMatch(/Measured: −10\d\.\d dBm/);
  await page.getByRole("button", { name: /^Accept / }).click();
  await textIn(tasks).toContain("Accepted to");
  await check(page, "3-analyzer");

  await goOn(page, "Who is paged");
  await button(page, "Phone app (ntfy)").click();
  const topic = await page.getByLabel("Topic").inputValue();
  await page.getByLabel("Your own ntfy server").fill(ntfy.url);
  await button(page, "Send a test page").click();
  await textIn(page.locator(".results")).toContain("Sent through ntfy");
  expect(ntfy.bodies()).toMatchObject([{ topic, message: expect.stringMatching(/test/i) }]);
  await check(page, "4-paging");

  await goOn(page, "Who may look");
  await page.getByRole("radio", { name: /^From phones/ }).check();
  await button(page, "Continue").click();
  await textIn(region(page, "Logins").getByRole("alert")).toContain("Add a login");
  await page.getByLabel("User name").fill("pat");
  await page.getByLabel("Password").fill("a long password");
  await button(page, "Add this login").click();
  await button(page, "Remove pat").waitFor();
  await page.getByLabel("Port").fill(String(port));
  await check(page, "5-access");
  // The login stays, but a test listens on loopback alone.
  await page.getByRole("radio", { name: /^Only from this computer/ }).check();

  await goOn(page, "Check and save");
  await page.reload();
  await page.getByText("See the file").click();
  await textIn(page.locator("pre")).toContain("verifyTo");
  await check(page, "6-save");
  expect(readdirSync(folder)).toEqual([]);
  await button(page, "Save").click();
  await button(page, "Start watching").waitFor();
  await check(page, "7-saved");
  const file = join(folder, "maskwatch.yaml");
  expect(readFileSync(file, "utf8")).not.toMatch(new RegExp(`${topic}|scrypt|long password`));
  expect((await maskwatch(["validate", "--config", file])).stdout).toMatch(/^\S+ is valid. Site pine-ridge/);

  await button(page, "Start watching").click();
  await page.getByRole("link", { name: "Open the dashboard" }).click();
  await page.getByLabel("User").fill("pat");
  await page.getByLabel("Password").fill("a long password");
  await button(page, "Log in").click();
  await textIn(page.locator(".tile")).toMatch(/K27AB-D.*On air.*Power(49|50)\d W.*VSWR1\.0[789]/);
  await button(page, "Send a test page").click();
  await textIn(page.locator(".results")).toContain("Sent through ntfy");
  expect(ntfy.bodies().filter((body) => body.topic === topic && /test/i.test(body.message))).toHaveLength(2);
  const swept = async () => page.evaluate("fetch('api/v1/transmitters/k27ab/spectrum').then((reply) => reply.json())");
  await expect.poll(swept).toMatchObject({ spectrum: { assessment: { floor: { known: true } } } });
  await expect(fetch(link)).rejects.toThrow();

  station.set("off-air", true);
  const alarm = page.getByRole("article", { name: "K27AB-D · Off the air" });
  await textIn(alarm).toMatch(/Told: ntfy.*Nobody is next/);
  await check(page, "8-dashboard");
  await page.setViewportSize(PHONE.viewport);
  expect((await button(alarm, "Acknowledge").boundingBox()).y).toBeLessThan(500);
});

test("a config written by hand is opened, changed in one place, and keeps the rest", async () => {
  const { station } = modelled();
  const box = await tcpServer((socket) => serveInputBox(socket, station, "tcp"));
  const before = `# Ask Lee before changing this.
site: { id: ridge, timezone: Europe/Paris }
links:
  box: { tcp: "${box.address}" } # behind the rack
transmitters:
  first:
    channel: 27
    mask: Full Service
    tsid: 0x1235
    colour: blue
    meters:
      box: { profile: waveshare-ai8, link: box }
  second:
    channel: 19 # was 44
    mask: simple
`;
  const folder = scratchDir();
  const file = scratchFile("site.yaml", before, folder);
  const { link, closed } = await launchSetup(folder, "--config", file);
  const page = await open(link.replace(/#.*/, ""));
  await textIn(page.getByRole("alert")).toContain("Open the link");
  await page.goto(link);
  await region(page, "Transmitter 2").getByLabel("RF channel").fill("20");
  expect(await region(page, "Transmitter 1").getByLabel("Emission mask").inputValue()).toBe("full-service");
  await goOn(page, "Power and VSWR");
  await button(page, "Connect").click();
  await textIn(page.locator(".live")).toMatch(/ai3(1\.99|2\.0\d) V/);
  await check(page, "9-existing");

  await page.getByRole("link", { name: "Save" }).click();
  await button(page, "Remove this setting").click();
  await textIn(page.locator(".notice.warning")).toMatch(
    /Nobody would be[^]*Channel 27: It could be off the air unseen/,
  );
  await check(page, "9-warnings");
  await button(page, "Save").click();
  await button(page, "End setup").click();
  expect((await closed)[0]).toBe(0);
  expect(readFileSync(file, "utf8")).toBe(before.replace("19 #", "20 #").replace("    colour: blue\n", ""));
});

test("an SNMP transmitter and a Modbus one are read live, and a start that fails is explained", async () => {
  const values = () => ({ "1.3.6.1.4.1.23180.2.1.1.2.2.4.3.0": "57.1" });
  const agent = await snmpAgent({ values, login: { community: "a: #b" } });
  const { server } = await modbusLink({ framing: "tcp", device: () => ({ holding: { 10: 2505 } }) });
  const taken = new URL((await httpServer()).url).port;
  const folder = scratchDir();
  const page = await open((await launchSetup(folder)).link);
  await page.getByLabel("Site name").fill("Cañon <b>Ridge");
  await button(page, "Add another transmitter").click();
  for (const [i, channel] of ["27", "19"].entries()) {
    await page.getByLabel("RF channel").nth(i).fill(channel);
    await page.getByLabel("Emission mask").nth(i).selectOption("Simple");
  }
  await goOn(page, "Power and VSWR");
  await page.getByLabel("What measures").selectOption("TRedess Fourth Series");
  await page.getByLabel("Network address").fill(agent.keys.host);
  await page.getByLabel("SNMP port").fill(String(agent.keys.port));
  await page.getByLabel("Read community").fill("a: #b");
  await button(page, "Connect").click();
  await textIn(page.locator(".live")).toContain("Forward power57.1 W");
  await check(page, "10-snmp");

  await button(page, "Continue").click();
  await page.getByLabel("What measures").selectOption("modbus");
  await page.getByLabel("Connected by").selectOption("The network");
  await page.getByLabel("Network address").fill(server.address);
  await page.getByLabel("Read from").first().selectOption("holding");
  await page.getByLabel("Register address").fill("10");
  await page.getByLabel("Multiply by").fill("0.1");
  await button(page, "Connect").click();
  await textIn(page.locator(".live")).toMatch(/Forward power25[01] W/);
  await check(page, "10-modbus");

  await page.getByRole("link", { name: "Paging" }).click();
  await button(page, "Text message").click();
  await button(page, "Continue").click();
  await textIn(page.locator(".about.critical")).toContain("country code");
  await check(page, "10-text");
  await button(page, "Remove Text message").click();
  await goOn(page, "Who may look");
  await page.getByLabel("Port").fill(taken);
  await goOn(page, "Check and save");
  await button(page, "Save").click();
  await button(page, "Start watching").click();
  await textIn(page.getByRole("alert")).toContain("another program has that port");
  await button(page, "Change something").click();
  await page.getByRole("link", { name: "Power" }).click();
  expect(await page.getByLabel("Read community").getAttribute("placeholder")).toContain("Saved");
  await button(page, "Connect").click();
  await textIn(page.locator(".live")).toContain("Forward power57.1 W");
  expect(readFileSync(join(folder, "maskwatch.yaml"), "utf8")).toMatch(/id: canon-b-ridge[^]*ch27:[^]*ch19:/);
});
