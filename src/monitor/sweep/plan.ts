/** From the config to the sweep that a channel needs, and how it is to be judged. Pure. */
import type { SweepRequest } from "../../../drivers/contract.js";
import { ALARM } from "../../alarms/kinds.js";
import type { AnalyzerConfig } from "../../config/analyzer.js";
import type { Config } from "../../config/schema.js";
import type { TransmitterConfig } from "../../config/transmitter.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";
import type { JudgeOptions } from "../../spectrum/assessment.js";
import { ESTIMATE_MARGINS_DB } from "../../spectrum/two-samples/join.js";
import { neighboursOf } from "./neighbours.js";
import type { Wishes } from "./settle.js";

/** Twelve bands, and enough of the channel past them to know a station there, whose skirt would look like a violation. */
const BEYOND_EDGE_HZ = 7e6;
/** The thirteenth band is the far shoulder of an adjacent station, where this one could never be seen to pass. */
const BEYOND_EDGE_WITH_NEIGHBOUR_HZ = 6.1e6;
const RBW_HZ = 30e3;
/** Where two samples can both see, and so are compared. */
export const SHOULDERS_MHZ = [-1.25, -0.75, -0.25, 0.25, 0.75, 1.25];

export interface SweeperOptions {
  id: string;
  transmitter: TransmitterConfig;
  analyzer: AnalyzerConfig;
  config: Config;
}

export interface Plan {
  request: SweepRequest;
  /** All but the noise floor, which depends on the trace. */
  judging: JudgeOptions;
  wishes: Wishes;
}

export function planOf({ analyzer: { settings }, transmitter, config }: SweeperOptions): Plan {
  const { channel, mask } = transmitter;
  const { average, rbw = RBW_HZ, attenuation, sampleResponse, filterResponse, soleSignal } = settings;
  const neighbours = neighboursOf(transmitter, config);
  const beyondHz = (side: number): number => {
    const isDeclared = (away: number): boolean =>
      neighbours.some((other) => lowerEdgeHz(other) === lowerEdgeHz(channel) + side * away * CHANNEL_WIDTH_HZ);
    return settings.sweepTo ?? (isDeclared(1) && !isDeclared(2) ? BEYOND_EDGE_WITH_NEIGHBOUR_HZ : BEYOND_EDGE_HZ);
  };
  const instrument = {
    model: settings.model,
    noiseDbmPerHz: settings.noiseDensity,
    interceptDbm: settings.intercept,
    phaseNoiseDbcPerHz: settings.phaseNoise,
  };
  const warningsDb = transmitter.limits.get(ALARM.maskMargin.name)?.thresholds.map(({ value }) => value);
  const isSecondSample = settings.beforeFilter && filterResponse;
  return {
    wishes: {
      limitsDb: isSecondSample ? Object.values(ESTIMATE_MARGINS_DB) : [0],
      warningsDb,
      preferredMhz: settings.beforeFilter && SHOULDERS_MHZ,
    },
    request: {
      startHz: lowerEdgeHz(channel) - beyondHz(-1),
      stopHz: upperEdgeHz(channel) + beyondHz(1),
      rbwHz: rbw,
      average,
      attenuationDb: attenuation,
    },
    judging: { channel, mask, excludeChannels: neighbours, sampleResponse, filterResponse, soleSignal, instrument },
  };
}
