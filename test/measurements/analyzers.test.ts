import { expect, test } from "vitest";
import { harmonicsSubject } from "../../src/measurements/harmonics/sweep.js";
import { pilotSubject } from "../../src/measurements/pilot/sweep.js";
import { Sweeper } from "../../src/monitor/sweeper.js";
import { RfExplorerSimulator } from "../../src/simulator/rf-explorer.js";
import { ScpiSimulator } from "../../src/simulator/scpi.js";
import { TinySaSimulator } from "../../src/simulator/tinysa.js";
import { analyzerOn, linkTo, modelled } from "../support/analyzers.js";
import { testConfig } from "../support/daemon.js";

test.each([
  ["scpi", (frontEnd) => new ScpiSimulator(frontEnd, "siglent-ssa")],
  ["tinysa", (frontEnd) => new TinySaSimulator(frontEnd, "ultra")],
  ["tinysa", (frontEnd) => new TinySaSimulator(frontEnd, "basic")],
  ["rf-explorer", (frontEnd) => new RfExplorerSimulator(frontEnd, "plus", 2)],
])("over a socket, %s (%#) finds the pilot within its uncertainty, and a second harmonic", async (driver, simulate) => {
  const faults = { channel: 10, pilotOffsetHz: 4321, secondHarmonicDb: -25 };
  const { station, frontEnd } = modelled(faults, { inputDbm: -32 });
  const extras = { pilot: { analyzerAccuracy: "1 ppb" }, harmonics: { orders: 2, secondGain: 0 } };
  const tx = { channel: 10, mask: "simple", analyzer: { driver, link: "bench", average: 4 }, ...extras };
  const config = testConfig({ links: { bench: { tcp: "127.0.0.1:2" } }, transmitters: { tx } });
  const transmitter = config.transmitters.tx;
  const instrument = await analyzerOn(await linkTo(simulate(frontEnd)), driver);
  const sweeper = new Sweeper(instrument, { id: "tx", transmitter, analyzer: transmitter.analyzer, config });

  const reference = await sweeper.sweep();
  const pilot = await pilotSubject(sweeper, transmitter.pilot, () => {}).take(reference);
  expect(pilot, pilot.message).toMatchObject({ state: "fail" });
  expect(Math.abs(pilot.errorHz - 4321)).toBeLessThan(pilot.uncertaintyHz);
  const [{ status }] = await harmonicsSubject(sweeper, transmitter.harmonics, () => undefined).take(reference);
  expect(status, status.message).toMatchObject({ state: "fail" });
  expect(Math.abs(status.attenuationDb - station.attenuationDb(390e6))).toBeLessThan(1.5);
});
