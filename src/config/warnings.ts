/** What is allowed, but is probably not what the engineer meant. */
import { formatValue } from "../base/format.js";
import type { Problem } from "../base/schema.js";
import { callSignWarnings } from "../rules/call-sign.js";
import { channelWarning } from "../rules/channels.js";
import { contourWarnings } from "../rules/contour.js";
import { ERP_RULE, mostErpW } from "../rules/power.js";
import type { Config } from "./schema.js";
import { DERIVED_NEEDS, type TransmitterConfig } from "./transmitter.js";

export function* stationWarnings(config: TransmitterConfig): Generator<Problem> {
  const { callSign, channel, readings, haat } = config;
  for (const message of callSign ? callSignWarnings(callSign, channel) : []) yield { path: ["callSign"], message };
  for (const key of ["tsid", "shortName"] as const) {
    if (config[key] === undefined || readings?.includes("program_present") !== false) continue;
    yield { path: [key], message: "Nothing checks this. Add a meter whose driver is transport-stream." };
  }
  if (haat === undefined) return;
  for (const message of contourWarnings(Infinity, haat)) yield { path: ["haat"], message };
  if (!config.antennaGain && !(config.licensedErpW && config.licensedPowerW)) {
    const message = 'The contour at measured power needs "antennaGain", or both "licensedErp" and "licensedPower".';
    yield { path: ["haat"], message };
  }
}

function* transmitterWarnings(transmitter: TransmitterConfig): Generator<Problem> {
  const { channel, licensedErpW = 0, analyzer, readings } = transmitter;
  const oddChannel = channelWarning(channel);
  if (oddChannel) yield { path: ["channel"], message: oddChannel };
  yield* stationWarnings(transmitter);
  if (licensedErpW > mostErpW(channel)) {
    const message = `This is over the ${formatValue(mostErpW(channel), "W")} that ${ERP_RULE} allows.`;
    yield { path: ["licensedErp"], message };
  }
  if (!analyzer && !Object.keys(transmitter.meters).length) {
    yield { path: [], message: 'Nothing watches this transmitter. Give it "meters", an "analyzer" or both.' };
  }
  for (const [name, { driver, options }] of Object.entries(transmitter.meters)) {
    for (const { path, message } of driver.warnings?.(options) ?? [])
      yield { path: ["meters", name, ...path], message };
  }
  for (const { name, key, unit } of transmitter.unfitLimits) {
    const message =
      name === "vswr"
        ? "VSWR is a ratio that is never under 1, so this is ignored. Give a bare number: 1.5, or 0.05 for a deadband."
        : `The reading is in ${unit}, and this unit cannot be turned into that. The bare number is used.`;
    yield { path: ["limits", name, key], message };
  }
  yield* transmitter.doubtfulLimits;
  for (const name of transmitter.statedLimits) {
    const needs = readings && !readings.includes(name) && DERIVED_NEEDS.get(name);
    if (needs) yield { path: ["limits", name], message: `This limit can never be reached without ${needs}.` };
  }
}

/** `more` gives the warnings about the keys that features add to a transmitter. */
export function coreWarnings(config: Config, more: (transmitter: TransmitterConfig) => Problem[]): Problem[] {
  const transmitters = Object.entries(config.transmitters);
  if (!transmitters.length) return [{ path: [], message: 'Nothing is watched. Add "transmitters".' }];
  return transmitters.flatMap(([id, transmitter]) =>
    [...transmitterWarnings(transmitter), ...more(transmitter)].map(({ path, message }) => ({
      path: ["transmitters", id, ...path],
      message,
    })),
  );
}
