/** Readings that are worked out from others: VSWR, return loss and ERP. */
import type { Reading } from "../../drivers/contract.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { erpW, returnLossDb, vswr } from "../rules/power.js";
import { isFresh, type Sample } from "./sample.js";

/** Stands for total reflection, since JSON has no infinity. */
export const MOST_VSWR = 99;
const MOST_RETURN_LOSS_DB = 99;
/** Power can change between two meters' polls, and the ratio would then be of two different moments. */
const MOST_SKEW_MS = 1500;
const STEADY_SHARE = 0.02;
const USEFUL_VSWR_BOUND = 1.3;
const OFF_AIR_PERCENT = 2;
/** Of the licensed power. Far more than other stations leak back down a shared antenna's line. */
const DRIVEN_PERCENT = 25;

const unknown = (name: string, unit: string, text: string): Reading => ({
  name,
  unit,
  quality: "unknown",
  value: null,
  text,
});

/** A power in percent is a share of the licensed power. Without a licence it stays in percent. */
export function inWatts(reading: Reading, { licensedPowerW }: TransmitterConfig): Reading {
  const isPower = reading.name === "forward_power" || reading.name === "reflected_power";
  if (reading.unit !== "%" || !isPower || !licensedPowerW) return reading;
  if (reading.value === null) return { ...reading, unit: "W" };
  return { ...reading, unit: "W", value: (reading.value * licensedPowerW) / 100 };
}

export function offAirBelow(forward: Reading, config: TransmitterConfig): number {
  return forward.unit === "%" ? OFF_AIR_PERCENT : config.offAirBelowW;
}

/** So much is reflected that the transmitter must be on, whatever the forward sensor says. */
export function isDriven(reflected: Reading | undefined, { licensedPowerW }: TransmitterConfig): boolean {
  if (!reflected || reflected.value === null || reflected.quality === "below") return false;
  const percent = reflected.unit === "%" ? reflected.value : (100 * reflected.value) / (licensedPowerW ?? NaN);
  return percent >= DRIVEN_PERCENT;
}

export function deriveErp(forward: Sample, { antennaGain, lineEfficiency }: TransmitterConfig): Reading[] {
  if (!antennaGain || forward.unit !== "W") return [];
  if (forward.value === null) return [unknown("erp", "W", "forward power is unknown")];
  const value = erpW(Math.max(0, forward.value), lineEfficiency, antennaGain);
  return [{ name: "erp", unit: "W", quality: forward.quality, value }];
}

/** Are the two readings of one moment? Or did forward power hold steady from `earlier`, before the other, until now? */
function isPaired(forward: Sample, reflected: Sample, earlier: Sample | undefined): boolean {
  const [forwardMs, reflectedMs] = [forward.stamp.monoMs, reflected.stamp.monoMs];
  const everyMs = Math.min(forward.stamp.device.config.everyMs, reflected.stamp.device.config.everyMs);
  if (Math.abs(forwardMs - reflectedMs) <= Math.min(MOST_SKEW_MS, everyMs / 2)) return true;
  if (earlier?.quality !== "good" || forward.quality !== "good" || !isFresh(earlier.stamp, forwardMs)) return false;
  const isBetween = earlier.stamp.monoMs <= reflectedMs && reflectedMs <= forwardMs;
  return isBetween && Math.abs(forward.value - earlier.value) <= STEADY_SHARE * forward.value;
}

/** Nothing where the two readings cannot be paired: the last result then stands until it is stale. */
export function deriveMatch(
  forward: Sample,
  reflected: Sample,
  config: TransmitterConfig,
  earlier?: Sample,
): Reading[] {
  if (!isPaired(forward, reflected, earlier)) return [];
  const neither = (why: string): Reading[] => [unknown("vswr", "", why), unknown("return_loss", "dB", why)];
  if (forward.quality !== "good" || reflected.value === null) return neither("a power reading is unknown or a bound");
  if (forward.unit !== reflected.unit) return neither('a power in percent needs "licensedPower"');
  if (forward.value <= offAirBelow(forward, config) && !isDriven(reflected, config)) {
    return neither("forward power is near zero");
  }

  const reflectedW = Math.max(0, reflected.value);
  const forwardW = Math.max(reflectedW, forward.value);
  const ratio = vswr(forwardW, reflectedW);
  const lossDb = returnLossDb(forwardW, reflectedW);
  if (reflected.quality === "below" && ratio > USEFUL_VSWR_BOUND) return neither("reflected power is only a bound");
  const opposite = ({ good: "good", below: "above", above: "below" } as const)[reflected.quality];
  return [
    {
      name: "vswr",
      unit: "",
      quality: ratio > MOST_VSWR ? "above" : reflected.quality,
      value: Math.min(ratio, MOST_VSWR),
    },
    {
      name: "return_loss",
      unit: "dB",
      quality: lossDb > MOST_RETURN_LOSS_DB ? "above" : opposite,
      value: Math.min(lossDb, MOST_RETURN_LOSS_DB),
    },
  ];
}
