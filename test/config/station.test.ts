import { expect, test } from "vitest";
import { maskwatch } from "../support/cli.js";
import { configFile, testConfig } from "../support/daemon.js";

const site = (keys) => ({ transmitters: { tx: { channel: 27, mask: "simple", ...keys } } });

test("validate warns of a call sign, and of keys that do nothing, and still passes", async () => {
  const path = configFile(site({ callSign: "K28AB-D", tsid: 1, haat: "984 ft" }));
  const { code, stdout, stderr } = await maskwatch(["validate", "--config", path]);
  expect(code).toBe(0);
  for (const warning of [/names channel 28/, /Nothing checks this/, /needs "antennaGain"/]) {
    expect(stdout + stderr).toMatch(warning);
  }
});

test("a TSID has 16 bits, and a short name seven characters besides its -D", () => {
  expect(testConfig(site({ tsid: "0xFFFF", shortName: "K27ABCD-D" })).transmitters.tx.tsid).toBe(65535);
  expect(() => testConfig(site({ tsid: 65536 }))).toThrow(/0 to 65535/);
  expect(() => testConfig(site({ shortName: "KABCD-LD" }))).toThrow(/7 characters/);
});
