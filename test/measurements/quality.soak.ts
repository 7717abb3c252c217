import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/daemon/config.js";
import { cs16 } from "../support/captures.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { configFile, metric, runDaemon, testConfig } from "../support/daemon.js";

const RAW = { sampleRate: "8MHz", center: "551MHz", datatype: "cs16" };
const site = (keys: object) => ({ transmitters: { tx: { channel: 27, mask: "stringent", ...keys } } });

test("its figures are readings that alarm, and a spoiled or lost source alarms too", async () => {
  const dir = scratchDir();
  const path = scratchFile("a.iq", cs16({ snrDb: 24 }), dir);
  const quality = { driver: "command", command: ["cat", path], ...RAW, every: "200ms", velocityFactor: "99%" };
  const limits = { strongest_echo: { warnAbove: -25 } };
  const daemon = await runDaemon(site({ quality, limits, alarms: { raiseAfter: "0s", clearAfter: "0s" } }));
  const alarms = () =>
    expect.poll(async () => {
      const active = (await daemon.json("/api/v1/alarms")).alarms.filter(({ active }) => active);
      return Object.fromEntries(active.map(({ alarm, message }) => [alarm, message]));
    });

  await alarms().toEqual({ equalized_snr: expect.stringMatching(/27 dB \(good practice, not a rule\).*amplifier/) });
  expect(metric(await daemon.metrics(), "maskwatch_reading", { name: "equalized_snr" })).toBeCloseTo(24, 0);

  scratchFile("a.iq", cs16({ echoes: [{ delayUs: 2, levelDb: -20 }] }), dir);
  await alarms().toEqual({ strongest_echo: expect.stringMatching(/the filter, the line.*as from 297 m/) });
  const { capture } = await daemon.json("/api/v1/transmitters/tx/quality");
  expect(capture).toMatchObject({ quality: { pointsTo: "filter-or-line" }, curves: { levels: { from: -9 } } });

  scratchFile("a.iq", cs16({ levelDbfs: -3 }), dir);
  await alarms().toEqual({ reading_unknown: expect.stringMatching(/The receiver clips/) });

  rmSync(path);
  await alarms().toMatchObject({ device_lost: expect.stringMatching(/quality last answered.*cat failed/) });
  expect(metric(await daemon.metrics(), "maskwatch_reading", { name: "pilot_level" })).toBeUndefined();
  expect(await daemon.stop()).toBe(0);
});

test("a folder that gets no captures is a lost device", async () => {
  const quality = { driver: "file", folder: scratchDir(), every: "100ms" };
  const daemon = await runDaemon(site({ quality, alarms: { raiseAfter: "0s" } }));
  await expect
    .poll(async () => (await daemon.json("/api/v1/alarms")).alarms)
    .toMatchObject([{ alarm: "device_lost", active: true }]);
});

test("its limit may be changed, and needs it", () => {
  const limits = { equalized_snr: { criticalBelow: "22 dB" } };
  const { tx } = testConfig(site({ quality: { driver: "airspy_rx" }, limits })).transmitters;
  expect(tx.limits.get("equalized_snr")).toMatchObject({ onAirOnly: true, thresholds: [{ value: 22 }, { value: 27 }] });
  expect(() => testConfig(site({ limits }))).toThrow(/No meter gives a reading of this name/);
  const { config, warnings } = loadConfig(configFile(site({ quality: { driver: "airspy_rx" }, standard: "atsc3" })));
  expect([config.transmitters.tx.meters, warnings.join()]).toEqual([{}, expect.stringMatching(/Only 8-VSB/)]);
});
