/** The protected contour at the measured power, beside the licensed one. */
import type { Reading } from "../../drivers/contract.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { type Contour, CONTOUR_RULE, greatestErpW, protectedContour } from "../rules/contour.js";
import { erpW } from "../rules/power.js";
import { offAirBelow } from "./derived.js";
import type { Known } from "./sample.js";
import type { ContourStatus } from "./status-schema.js";

const licensedContours = new WeakMap<TransmitterConfig, Contour | undefined>();
const formatKm = (km: number): string => `${km.toFixed(1)} km`;

function contourAt({ channel, haat }: TransmitterConfig, radiatedW: number | undefined): Contour | undefined {
  if (haat === undefined || radiatedW === undefined || radiatedW > greatestErpW(channel)) return undefined;
  return protectedContour(channel, radiatedW, haat);
}

/** With no antenna gain given, the licence's ERP is taken to come from the licence's power. */
function erpAt(config: TransmitterConfig, outputW: number | undefined): number | undefined {
  const { antennaGain, lineEfficiency, licensedErpW, licensedPowerW } = config;
  if (outputW === undefined) return undefined;
  if (antennaGain) return erpW(outputW, lineEfficiency, antennaGain);
  return licensedErpW && licensedPowerW && (licensedErpW * outputW) / licensedPowerW;
}

function licensedContour(config: TransmitterConfig): Contour | undefined {
  if (!licensedContours.has(config)) {
    licensedContours.set(config, contourAt(config, config.licensedErpW ?? erpAt(config, config.licensedPowerW)));
  }
  return licensedContours.get(config);
}

export function deriveContour(forward: Reading, config: TransmitterConfig): Reading[] {
  if (config.haat === undefined || forward.unit !== "W" || erpAt(config, 0) === undefined) return [];
  const [name, unit] = ["contour_distance", "km"];
  const unknown = (text: string): Reading[] => [{ name, unit, quality: "unknown", value: null, text }];
  if (forward.value === null) return unknown("forward power is unknown");
  // A meter's offset at zero would otherwise draw a contour round a silent transmitter.
  const isOff = forward.quality === "good" && forward.value <= offAirBelow(forward, config);
  const measured = contourAt(config, isOff ? 0 : erpAt(config, forward.value));
  if (!measured) return unknown("the ERP is beyond the FCC's curves");
  const licensed = licensedContour(config);
  const text = licensed && `licensed ${formatKm(licensed.distanceKm)}`;
  return [{ name, unit, quality: forward.quality, value: measured.distanceKm, text }];
}

export function contourStatus(transmitter: Known, nowMs: number): ContourStatus | null {
  const { config } = transmitter;
  const fieldDbu = contourAt(config, 0)?.fieldDbu;
  if (fieldDbu === undefined) return null;
  const measured = transmitter.fresh("contour_distance", nowMs);
  return {
    fieldDbu,
    licensedKm: licensedContour(config)?.distanceKm ?? null,
    measuredKm: measured?.quality === "good" ? measured.value : null,
  };
}

/** A sentence to follow a low-power alarm's own, with its leading space; or nothing. */
export function contourLoss(transmitter: Known, nowMs: number): string {
  const { fieldDbu = 0, licensedKm, measuredKm } = contourStatus(transmitter, nowMs) ?? {};
  if (!licensedKm || !measuredKm || licensedKm - measuredKm < 0.05) return "";
  return (
    ` The ${fieldDbu} dBu contour (${CONTOUR_RULE}) has lost ${formatKm(licensedKm - measuredKm)}: ` +
    `it is at ${formatKm(measuredKm)}, against ${formatKm(licensedKm)} licensed.`
  );
}
