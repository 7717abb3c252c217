// Stations on channel 27 whose true margin is known, and at least 1 dB from zero. Most are drawn near the limit.
import { maskLimitDb } from "../../../dist/lib/src/rules/masks.js";
import { Station } from "../../../dist/lib/src/simulator/station.js";

export const FAR_RANGE = { startHz: 496e6, stopHz: 606e6 };
const BANDS_MHZ = Array.from({ length: 28 }, (_, k) => (k - 13.5) / 2);
const ON_THE_LINE_MHZ = 0.02;
const GRID_HZ = 5e3;

const fromCentreHz = (fromEdgeMhz) => (fromEdgeMhz + 3 * Math.sign(fromEdgeMhz)) * 1e6;

/** A width is an even number of the steps in which the true power is summed. */
function kindsOf(random, pick, mask) {
  const spurAt = (mhz, widthHz) => {
    const side = pick([-1, 1]);
    const levelDb = -maskLimitDb(mask, mhz) + pick([random.between(-4, 4), random.between(-10, 25)]);
    return { fault: { spur: { offsetHz: fromCentreHz(side * mhz), levelDb, widthHz } }, windowMhz: side * mhz };
  };
  const beside = (channel) => ({
    driveDb: pick([0, random.between(0, 4)]),
    neighbours: [{ channel, relativeDb: random.between(-40, 6) }],
  });
  return {
    healthy: () => ({ fault: { shoulderDb: random.between(38, 56) } }),
    overdriven: () => ({ fault: { driveDb: random.between(0, 4) } }),
    "filter drift": () => ({ fault: { filterShiftHz: random.between(-700e3, 700e3) } }),
    "no filter": () => ({ fault: { filter: false, shoulderDb: random.between(38, 60) } }),
    spur: () => spurAt(random.between(0.3, 6.7)),
    "spur on a line": () => spurAt(Math.ceil(random.between(0, 13)) / 2),
    "modulated spur": () => spurAt(random.between(0.4, 6.7), 20e3 * Math.round(random.between(2, 10))),
    "far leak": () => spurAt(random.between(7.5, 50), pick([undefined, 200e3])),
    "repeats a channel": () => ({
      fault: { repeats: { channel: pick([26, 28]), relativeDb: random.between(-75, -35) } },
      keys: { soleSignal: true },
    }),
    neighbour: () => ({ fault: beside(pick([25, 26, 28, 29])) }),
    "declared neighbour": () => {
      const channel = pick([26, 28]);
      return { fault: beside(channel), keys: { excludeChannels: [channel] } };
    },
  };
}

/** The same emission, with its density remembered on a grid, since every analyzer sweeps it several times. */
function remembered(station) {
  const { density, ...rest } = station.emission();
  const fromHz = FAR_RANGE.startHz - 5e6;
  const grid = new Float64Array((FAR_RANGE.stopHz + 5e6 - fromHz) / GRID_HZ).fill(NaN);
  const at = (k) => (Number.isNaN(grid[k]) ? (grid[k] = density(fromHz + k * GRID_HZ)) : grid[k]);
  const emission = { ...rest, density: (hz) => at(Math.round((hz - fromHz) / GRID_HZ)) };
  return { powerW: station.powerW, emission: () => emission };
}

export function drawStation(random, pick) {
  for (;;) {
    const mask = pick(["simple", "stringent"]);
    const kinds = kindsOf(random, pick, mask);
    const kind = pick(Object.keys(kinds));
    const { fault, keys = {}, windowMhz } = kinds[kind]();
    const station = new Station({ channel: 27, powerW: 500, ...fault });
    const marginAt = (mhz) => station.attenuationDb(station.centreHz + fromCentreHz(mhz)) - maskLimitDb(mask, mhz);
    // A carrier on the line between two bands is in neither, and is held to the limit at its own frequency.
    const bandsMhz = BANDS_MHZ.filter((mhz) => !(Math.abs(Math.abs(mhz - windowMhz) - 0.25) < ON_THE_LINE_MHZ));
    const marginDb = Math.min(...[...bandsMhz, ...(windowMhz ? [windowMhz] : [])].map(marginAt));
    if (Math.abs(marginDb) >= 1) return { kind, mask, fault, keys, marginDb, source: remembered(station) };
  }
}
