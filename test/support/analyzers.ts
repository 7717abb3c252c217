import type { Duplex } from "node:stream";
import { expect, onTestFinished } from "vitest";
import { ANALYZERS } from "../../drivers/analyzers.js";
import type { Link } from "../../drivers/links/link.js";
import { systemClock } from "../../src/base/clock.js";
import { FrontEnd } from "../../src/simulator/front-end.js";
import { Station } from "../../src/simulator/station.js";
import { readSpectrum } from "../../src/spectrum/formats/index.js";
import { judge } from "../../src/spectrum/judge.js";
import { tcpServer, testLink } from "./net.js";
import { serialPort } from "./pty.js";

/** The daemon's default sweep of channel 27. */
export const SWEEP = { startHz: 541.5e6, stopHz: 560.5e6, rbwHz: 30e3, average: 4 };
export const STRINGENT = { channel: 27, mask: "stringent" } as const;

export function modelled(settings = {}, frontEndSettings = {}) {
  const station = new Station({ channel: 27, powerW: 500, seed: 1, ...settings });
  return { station, frontEnd: new FrontEnd([station], frontEndSettings) };
}

/** A link to a simulator, through a real socket or pty. */
export async function linkTo(simulator: { serve(stream: Duplex): void }, kind = "tcp", options = {}) {
  const keys = { timeout: "20s", ...options };
  if (kind === "tcp") return testLink({ tcp: (await tcpServer((socket) => simulator.serve(socket))).address, ...keys });
  const port = await serialPort();
  simulator.serve(port.device);
  return testLink({ serial: port.path, ...keys });
}

export async function analyzerOn(link: Link, name: string, options = {}, clock = systemClock) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const driver = ANALYZERS[name];
  const readTrace = (bytes, how) => readSpectrum(bytes, how).trace;
  return driver.create(driver.options.parse(options), { clock, signal: stop.signal, link: () => link, readTrace });
}

/** The trace fails the mask, and its worst band is within 0.5 dB of what the model really emits there. */
export function expectViolation(trace, station: Station) {
  const { verdict, worst } = judge(trace, { ...STRINGENT, channel: station.channel });
  expect(verdict).toBe("fail");
  expect(Math.abs(worst.attenuationDb - station.attenuationDb(worst.centreHz))).toBeLessThan(0.5);
}

export function widestStepHz({ frequencyHz }: { frequencyHz: Float64Array }) {
  return Math.max(...frequencyHz.slice(1).map((hz, i) => hz - frequencyHz[i]));
}

export function csvOf({ frequencyHz, levelDb }) {
  return Array.from(frequencyHz, (hz, i) => `${hz},${levelDb[i].toFixed(2)}\n`).join("");
}
