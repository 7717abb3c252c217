// Scans from an antenna in which every station is legal: a row of them at unlike levels, each with its own multipath.
import { evenlySpaced, fromDb, toDb } from "../../../dist/lib/src/base/decibels.js";
import { FrontEnd } from "../../../dist/lib/src/simulator/front-end.js";
import { Station } from "../../../dist/lib/src/simulator/station.js";

const CHANNELS = [24, 25, 26, 27, 28, 29, 30];
const NOISE_DBM_PER_HZ = -160;
const POWER_W = 1;

/** `heightDb` is each station's top over the noise. Channel 27 is always on the air. */
export function drawScan(random, pick, seed) {
  const ownDb = random.between(15, 60);
  const weak = pick([false, true]);
  const heard = CHANNELS.filter((channel) => channel === 27 || random.uniform() < 0.8).map((channel) => {
    const underDb = weak && Math.abs(channel - 27) === 1 ? random.between(15, 35) : random.between(-10, 20);
    return { channel, heightDb: channel === 27 ? ownDb : ownDb - underDb };
  });
  const paths = heard.map(({ channel, heightDb }) => {
    const station = new Station({ channel, powerW: POWER_W * fromDb(heightDb) });
    const [echo, delayS, phase] = [random.between(0, 0.5), random.between(0.2e-6, 2e-6), random.between(0, 7)];
    const gain = (hz) => (1 + echo ** 2 + 2 * echo * Math.cos(2 * Math.PI * hz * delayS + phase)) / (1 + echo ** 2);
    const { density, tones, signals } = station.emission();
    const faded = tones.map(({ hz, powerW }) => ({ hz, powerW: powerW * gain(hz) }));
    return {
      powerW: station.powerW,
      emission: () => ({ density: (hz) => density(hz) * gain(hz), tones: faded, signals }),
    };
  });
  const inputDbm = NOISE_DBM_PER_HZ + toDb((5.38e6 * paths.reduce((sum, { powerW }) => sum + powerW, 0)) / POWER_W);
  const frontEnd = new FrontEnd(paths, { seed, inputDbm, noiseDbmPerHz: NOISE_DBM_PER_HZ });
  const rbwHz = pick([30e3, 100e3, 200e3, 300e3]);
  const frequencyHz = evenlySpaced(530e6, 572e6, rbwHz < 50e3 ? 1401 : 841);
  const tuning = { rbwHz, attenuationDb: 0, detector: "rms" };
  const { levelDb } = frontEnd.measure(frequencyHz, { ...tuning, samples: pick([8, 40, 200]) });
  return { heard, trace: { frequencyHz, levelDb, unit: "dBm", ...tuning } };
}
