import { expect, test } from "vitest";
import { testBroker } from "../support/broker.js";
import { publisher, runFleet, stateOf } from "../support/fleet.js";
import { button, expectAccessible, go, PHONE, textIn, useBrowser } from "./support.js";

const open = useBrowser();

test("the fleet's page shows every site, worst first, and nothing of a lost one as good", async () => {
  const broker = await testBroker();
  const fleet = await runFleet({
    site: { name: "Western translators" },
    mqtt: { url: broker.url },
    fleet: { reconnectWithin: "0s", quietAfter: "1h" },
    sites: { unborn: { name: "Bald Knob" } },
  });
  const publish = await publisher(broker.url);
  const sites = { mesa: "Black Mesa", peak: "<b>Signal Peak</b>", ridge: "Pine Ridge" };
  for (const [i, [id, name]] of Object.entries(sites).entries()) {
    await publish(`${id}/info`, { name, url: `https://${id}.example/`, version: "0.1.0" });
    await publish(`${id}/tx/state`, stateOf({ callSign: `K2${i}AB-D`, channel: 20 + i, devices: [] }));
  }
  const page = await open(fleet.url);
  const titles = page.locator(".tile h2");
  await textIn(titles).toBe("Bald Knob\nK20AB-D\nK21AB-D\nK22AB-D");
  await textIn(page.locator(".answer")).toMatch(/^Not known\nNot known/);

  await publish("peak/tx/alarms/vswr", { active: true, severity: "warning", message: "VSWR is 1.4, over 1.3." });
  await publish("ridge/status", "offline");
  await textIn(titles).toBe("K22AB-D\nK21AB-D\nBald Knob\nK20AB-D");
  const lost = page.locator(".tile").first();
  await textIn(lost).toMatch(/Air unknown.*Mask unknown.*Site lost.*Stale/);
  expect(await lost.getByRole("link").getAttribute("href")).toBe("https://ridge.example/#/transmitters/tx");
  const alarm = page.getByRole("link", { name: "<b>Signal Peak</b> · VSWR" });
  expect(await alarm.getAttribute("href")).toBe("https://peak.example/#/alarms/tx/vswr");
  await expectAccessible(page);

  await go(page, "alarms/ridge/site_lost");
  await button(page, "Acknowledge").click();
  await textIn(page.locator(".alarm .state")).toBe("Acknowledged");

  await page.setViewportSize(PHONE.viewport);
  await go(page, "sites");
  await button(page, "Forget…").waitFor();
  await expectAccessible(page);
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Forget…").click();
  await textIn(page.locator("td[data-heading=Id]")).toBe("peak\nunborn\nmesa");

  await go(page, "");
  await broker.close();
  await textIn(page.locator("main")).toContain("cannot be reached");
  await textIn(page.locator("main")).not.toMatch(/Mask pass|On air/);
});
