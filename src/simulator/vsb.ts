/** An 8-VSB signal as a cheap SDR records it, built pulse by pulse. It shares nothing with the analysis. */
import { Random } from "./random.js";

const SYMBOLS_PER_S = 10_762_237.762;
const EXCESS = 0.1152;
const PILOT = 1.25;
const SEGMENT = 832;
const SEGMENT_SYNC = [5, -5, -5, 5];
/** A pulse is kept for this many symbols each way, at this many points a symbol. */
const REACH = 96;
const FINE = 128;

export interface Reception {
  sampleRateHz: number;
  seconds: number;
  seed?: number;
  /** Without it there is only the noise. */
  onAir?: boolean;
  /** Of white noise, on the real axis. */
  snrDb?: number;
  echoes?: readonly { delayUs: number; levelDb: number; phaseDeg?: number }[];
  /** How far the channel lies above the receiver's centre. */
  offsetHz?: number;
  /** How fast the receiver's sample clock runs. */
  clockPpm?: number;
  /** How far the receiver's oscillator wanders in a millisecond, rms. */
  wanderDeg?: number;
  /** Against a sine wave at full scale. */
  levelDbfs?: number;
  dcOffset?: number;
  /** The gain of Q over that of I. */
  imbalanceDb?: number;
  swapped?: boolean;
}

/** The root raised cosine's pulse, whose period is two symbols, with its ends tapered. */
function pulseAt(symbols: number): number {
  // The nudge steps past the two places where the formula is nought over nought.
  const t = symbols / 2 + 1e-7;
  const top = Math.sin(Math.PI * t * (1 - EXCESS)) + 4 * EXCESS * t * Math.cos(Math.PI * t * (1 + EXCESS));
  const taper = Math.cos(Math.PI * Math.max(0, Math.min(0.5, Math.abs(symbols) / REACH - 0.5))) ** 2;
  return (taper * top) / (Math.PI * t * (1 - (4 * EXCESS * t) ** 2));
}

/** I and Q in turn, not yet rounded or clipped. */
export function receive(reception: Reception): Float64Array {
  const { sampleRateHz, seconds, seed, onAir = true, snrDb = 36, echoes = [], offsetHz = 0, clockPpm = 0 } = reception;
  const { wanderDeg = 0, levelDbfs = -14, dcOffset = 0, imbalanceDb = 0, swapped = false } = reception;
  const random = new Random(seed);
  const pulse = Float64Array.from({ length: 2 * REACH * FINE + 2 }, (_, i) => pulseAt(i / FINE - REACH));
  const lead = 1000 + 4 * random.uniform();
  // Each symbol is a quarter turn behind the last, so the even ones lie on I and the odd ones on Q.
  const symbols = Float64Array.from({ length: Math.ceil(1.001 * seconds * SYMBOLS_PER_S + 2 * lead) }, (_, k) => {
    const level = SEGMENT_SYNC[k % SEGMENT] ?? 2 * Math.floor(8 * random.uniform()) - 7;
    return (level + PILOT) * (k % 4 === 0 || k % 4 === 3 ? 1 : -1);
  });
  const paths = onAir ? [{ delayUs: 0, levelDb: 0 }, ...echoes] : [];
  // Two symbols a pulse period, each of power 21.
  const dataPower = 42;
  const noise = Math.sqrt((dataPower * sampleRateHz) / SYMBOLS_PER_S / 10 ** (snrDb / 10));
  const gain = 10 ** (levelDbfs / 20) / Math.sqrt(2 * (21 + PILOT ** 2));
  const stepS = 1 / (sampleRateHz * (1 + clockPpm / 1e6));
  const samples = new Float64Array(2 * Math.round(seconds * sampleRateHz));
  let phase = 2 * Math.PI * random.uniform();
  for (let n = 0; n < samples.length; n += 2) {
    let [i, q] = [noise * random.normal(), noise * random.normal()];
    for (const { delayUs, levelDb, phaseDeg = 0 } of paths) {
      const at = lead + ((n / 2) * stepS - delayUs / 1e6) * SYMBOLS_PER_S;
      const [even, odd] = [sumOfPulses(symbols, pulse, at, 0), sumOfPulses(symbols, pulse, at, 1)];
      const [size, angle] = [10 ** (levelDb / 20), phase + (phaseDeg * Math.PI) / 180];
      i += size * (even * Math.cos(angle) - odd * Math.sin(angle));
      q += size * (even * Math.sin(angle) + odd * Math.cos(angle));
    }
    phase += 2 * Math.PI * offsetHz * stepS;
    if (wanderDeg) phase += ((wanderDeg * Math.PI) / 180) * Math.sqrt(1000 * stepS) * random.normal();
    samples[n + Number(swapped)] = gain * i + dcOffset;
    samples[n + Number(!swapped)] = gain * q * 10 ** (imbalanceDb / 20) - dcOffset / 2;
  }
  return samples;
}

/** Of the even symbols or the odd ones, at a time in symbols. */
function sumOfPulses(symbols: Float64Array, pulse: Float64Array, at: number, parity: number): number {
  const first = 2 * Math.ceil((at - REACH - parity) / 2) + parity;
  const place = (first - at + REACH) * FINE;
  const part = place % 1;
  let sum = 0;
  for (let k = first, p = Math.floor(place); p < 2 * REACH * FINE; k += 2, p += 2 * FINE) {
    sum += symbols[k]! * (pulse[p]! + part * (pulse[p + 1]! - pulse[p]!));
  }
  return sum;
}

/** As little-endian integers of 8 or 16 bits, which clip. */
export function digitized(samples: Float64Array, bits: 8 | 16): Buffer {
  const full = 2 ** (bits - 1);
  const bytes = Buffer.alloc((samples.length * bits) / 8);
  samples.forEach((value, n) => {
    bytes.writeIntLE(Math.max(-full, Math.min(full - 1, Math.round(value * full))), (n * bits) / 8, bits / 8);
  });
  return bytes;
}
