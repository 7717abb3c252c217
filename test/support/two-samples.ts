import { evenlySpaced } from "../../src/base/decibels.js";
import { FRONT_ENDS, FrontEnd } from "../../src/simulator/front-end.js";
import { SIX_POLES, touchstoneOf, TwoSampleStation } from "../../src/simulator/two-samples.js";
import { scratchFile } from "./cli.js";

export const TINYSA = { ...FRONT_ENDS["tinysa-ultra"], inputDbm: -20 };
/** 4.3 MHz above the channel, and 3 dB over the stringent mask. */
export const SPUR = { offsetHz: 7.3e6, levelDb: -73, arises: "before" } as const;

/** About 6 dB inside the stringent mask, behind its six-pole filter. */
export const legalStation = (channel = 27) => new TwoSampleStation({ channel, powerW: 500, shoulderDb: 50 });

export const filterFile = (station: TwoSampleStation) =>
  scratchFile("filter.s2p", touchstoneOf(SIX_POLES, station.amplifier.centreHz));

/** What the tinySA's driver gives, with no wire between. `requests` keeps each, with its count of points. */
export function pocketAnalyzer(sample, settings = {}) {
  const frontEnd = new FrontEnd([sample], { ...TINYSA, ...settings });
  const requests = [];
  const sweep = async ({ startHz, stopHz, rbwHz, average, attenuationDb = 0 }) => {
    const points = Math.ceil((2 * (stopHz - startHz)) / rbwHz) + 1;
    const frequencyHz = evenlySpaced(startHz, startHz + ((points - 1) * rbwHz) / 2, points);
    const tuning = { rbwHz, attenuationDb, detector: "sample" } as const;
    const { levelDb } = frontEnd.measure(frequencyHz, { ...tuning, samples: average });
    requests.push({ startHz, stopHz, points: points * average });
    return { frequencyHz, levelDb, ...tuning, unit: "dBm", sweeps: average, instrument: TINYSA.instrument };
  };
  return { sweep, requests, frontEnd };
}
