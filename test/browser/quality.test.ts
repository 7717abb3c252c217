import { expect, test } from "vitest";
import { cs16, sigmfMeta } from "../support/captures.js";
import { button, demo, go, region, textIn, useBrowser } from "./support.js";

const open = useBrowser();
const upload = (name: string, buffer: Buffer) => ({ name, mimeType: "application/octet-stream", buffer });

test("the noisy exciter shows only in the signal's quality, and a long capture can be checked", async () => {
  const site = await demo();
  const page = await open(`${site.url}/#/transmitters/k27ab`);
  const panel = region(page, "Signal quality");
  await button(page, "Noisy exciter").click();
  await textIn(panel).toMatch(/points at the amplifier.*SNR, equalized2[34]\.\d dB/s);
  await expect.poll(() => panel.locator("canvas").count()).toBe(4);
  const active = async () => (await site.json("/api/v1/alarms?transmitter=k27ab")).alarms.map(({ alarm }) => alarm);
  await expect.poll(active).toEqual(["equalized_snr"]);
  expect((await site.json("/api/v1/transmitters/k27ab/proof.json")).html).toMatch(/Signal quality.*Echo profile/s);

  await go(page, "check");
  const input = page.locator(".drop input");
  const samples = cs16({ seconds: 0.025, echoes: [{ delayUs: 2, levelDb: -20 }] });
  await input.setInputFiles(upload("a.sigmf-data", Buffer.concat([samples], 17 * 2 ** 20)));
  await textIn(page.getByRole("alert")).toMatch(/Give “Sample rate”.*or its .sigmf-meta file/);
  await input.setInputFiles(upload("a.sigmf-meta", sigmfMeta()));
  await textIn(panel).toMatch(/2\.00 µs late, as from 264 m/);
});
