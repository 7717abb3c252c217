/** The spectrum of an 8-VSB transmitter: data and pilot, the amplifier's regrowth, a mask filter, and what leaks past. */
import { fromDb } from "../base/decibels.js";

/** Half the symbol rate. */
export const DATA_WIDTH_HZ = 5_381_119;
const ROLL_OFF_HZ = 0.1150097 * DATA_WIDTH_HZ;
const PILOT_SHARE = 1 / (1 + fromDb(11.3));
/** The share of third-order products that falls in the first 500 kHz past one channel edge. */
const FIRST_BAND_SHARE = 0.0373;
const AMPLIFIER_NOISE_PER_HZ = fromDb(-72) / 500e3;
/** An eight-pole Chebyshev filter with 0.1 dB of ripple. */
const FILTER = { poles: 8, halfWidthHz: 2.8e6, ripple: 0.0233, leak: fromDb(-60) };

export interface Tone {
  hz: number;
  powerW: number;
}

export interface Emission {
  /** Of all that is noise-like, in watts per hertz. */
  density(hz: number): number;
  tones: Tone[];
  /** Each TV signal's centre and total power, from which a receiver's own distortion follows. */
  signals: Tone[];
}

/** From the channel's centre, and relative to its power, as emitted. With no width it is a carrier. */
export interface Spur {
  offsetHz: number;
  levelDb: number;
  widthHz?: number;
}

export interface Transmitter {
  centreHz: number;
  /** Ahead of the filter. */
  powerW: number;
  /** How far the first 500 kHz past the edge lies under the channel's power, ahead of the filter. */
  shoulderDb: number;
  /** Null with no filter. */
  filterShiftHz: number | null;
  pilotOffsetHz: number;
  spur: Spur | null;
  secondHarmonicDb: number;
  thirdHarmonicDb: number;
}

export const SILENCE: Emission = { density: () => 0, tones: [], signals: [] };

/** The simulator's own channel plan, so that a slip in the product's cannot hide. */
export function channelCentreHz(channel: number): number {
  const [first, centreMhz] = channel >= 14 ? [14, 473] : channel >= 7 ? [7, 177] : channel >= 5 ? [5, 79] : [2, 57];
  return (centreMhz + 6 * (channel - first)) * 1e6;
}

// Each shape is per hertz, and sums to 1.
function dataShape(offsetHz: number): number {
  const intoRollOff = (Math.abs(offsetHz) - (DATA_WIDTH_HZ - ROLL_OFF_HZ) / 2) / ROLL_OFF_HZ;
  if (intoRollOff >= 1) return 0;
  return (intoRollOff <= 0 ? 1 : (1 + Math.cos(Math.PI * intoRollOff)) / 2) / DATA_WIDTH_HZ;
}

/** The flat spectrum convolved with itself. */
export function secondOrderShape(offsetHz: number): number {
  return Math.max(0, 1 - Math.abs(offsetHz) / DATA_WIDTH_HZ) / DATA_WIDTH_HZ;
}

export function thirdOrderShape(offsetHz: number): number {
  const x = Math.abs(offsetHz) / DATA_WIDTH_HZ;
  return (x < 0.5 ? 0.75 - x * x : x < 1.5 ? (1.5 - x) ** 2 / 2 : 0) / DATA_WIDTH_HZ;
}

/** Five convolutions are as good as Gaussian. */
function fifthOrderShape(offsetHz: number): number {
  return gaussian(offsetHz, DATA_WIDTH_HZ * Math.sqrt(5 / 12));
}

export function gaussian(offsetHz: number, sigmaHz: number): number {
  return Math.exp(-((offsetHz / sigmaHz) ** 2) / 2) / (sigmaHz * Math.sqrt(2 * Math.PI));
}

/** The mask filter's power gain at a distance from its centre. */
export function filterGain(offsetHz: number): number {
  const x = offsetHz / FILTER.halfWidthHz;
  let previous = 1;
  let chebyshev = x;
  for (let order = 1; order < FILTER.poles; order++) {
    const next = 2 * x * chebyshev - previous;
    previous = chebyshev;
    chebyshev = next;
  }
  return 1 / (1 + FILTER.ripple * chebyshev ** 2) + FILTER.leak;
}

export function emit(transmitter: Transmitter): Emission {
  const { centreHz, powerW, filterShiftHz, spur } = transmitter;
  const third = fromDb(-transmitter.shoulderDb) / FIRST_BAND_SHARE;
  // Higher orders grow faster, so the skirts widen as they rise.
  const fifth = third ** 1.5;
  const gain = (offsetHz: number): number => (filterShiftHz === null ? 1 : filterGain(offsetHz - filterShiftHz));
  const secondHarmonicW = powerW * fromDb(transmitter.secondHarmonicDb);
  const thirdHarmonicW = powerW * fromDb(transmitter.thirdHarmonicDb);
  const density = (hz: number): number => {
    const offsetHz = hz - centreHz;
    const amplified =
      (1 - PILOT_SHARE) * dataShape(offsetHz) +
      third * thirdOrderShape(offsetHz) +
      fifth * fifthOrderShape(offsetHz) +
      AMPLIFIER_NOISE_PER_HZ / (1 + (offsetHz / 30e6) ** 4);
    return (
      powerW * amplified * gain(offsetHz) +
      secondHarmonicW * secondOrderShape(hz - 2 * centreHz) +
      thirdHarmonicW * thirdOrderShape(hz - 3 * centreHz)
    );
  };
  const pilotHz = transmitter.pilotOffsetHz - DATA_WIDTH_HZ / 2;
  const tones = [{ hz: centreHz + pilotHz, powerW: powerW * PILOT_SHARE * gain(pilotHz) }];
  const channelW = powerBetween({ density, tones }, centreHz - 3e6, centreHz + 3e6);
  const signals = [{ hz: centreHz, powerW: channelW }];
  if (!spur) return { density, tones, signals };
  const { offsetHz, levelDb, widthHz } = spur;
  const [spurHz, spurW] = [centreHz + offsetHz, channelW * fromDb(levelDb)];
  if (!widthHz) return { density, tones: [...tones, { hz: spurHz, powerW: spurW }], signals };
  return { density: (hz) => density(hz) + (Math.abs(hz - spurHz) < widthHz / 2 ? spurW / widthHz : 0), tones, signals };
}

export function combine(emissions: readonly Emission[]): Emission {
  return {
    density: (hz) => emissions.reduce((sum, emission) => sum + emission.density(hz), 0),
    tones: emissions.flatMap((emission) => emission.tones),
    signals: emissions.flatMap((emission) => emission.signals),
  };
}

/** The true power in watts, with no instrument in the way. */
export function powerBetween(emission: Omit<Emission, "signals">, lowHz: number, highHz: number): number {
  const steps = Math.ceil((highHz - lowHz) / 10e3);
  const stepHz = (highHz - lowHz) / steps;
  let powerW = 0;
  for (let i = 0; i < steps; i++) powerW += emission.density(lowHz + (i + 0.5) * stepHz) * stepHz;
  for (const tone of emission.tones) if (tone.hz >= lowHz && tone.hz < highHz) powerW += tone.powerW;
  return powerW;
}
