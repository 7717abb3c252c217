const STEPS_PER_DB = 4;
const RANGE_DB = 256;
const NEPERS_PER_STEP = Math.LN10 / 10 / STEPS_PER_DB;
const POWERS = Float64Array.from({ length: 2 * RANGE_DB * STEPS_PER_DB + 1 }, (_, step) =>
  Math.exp((step - RANGE_DB * STEPS_PER_DB) * NEPERS_PER_STEP),
);

/** 10^(dB/10) to eleven digits. A table and a short series, because this is most of a verdict's time. */
export function fromDb(db: number): number {
  if (!(db > -RANGE_DB && db < RANGE_DB)) return 10 ** (db / 10);
  const steps = (db + RANGE_DB) * STEPS_PER_DB;
  const whole = (steps + 0.5) | 0;
  const x = (steps - whole) * NEPERS_PER_STEP;
  const square = x * x;
  // Grouped so that the terms need not wait for each other, and with no division.
  return (POWERS[whole] as number) * (1 + x + square * (1 / 2 + x * (1 / 6) + square * (1 / 24 + x * (1 / 120))));
}

export function toDb(ratio: number): number {
  return 10 * Math.log10(ratio);
}

/** The mean in power of sweeps of one length. A point missing from any sweep stays missing. */
export function averageInPower(sweepsDb: readonly ArrayLike<number>[]): Float64Array {
  const [first = []] = sweepsDb;
  if (sweepsDb.length === 1) return Float64Array.from(first);
  const sum = new Float64Array(first.length);
  for (const sweep of sweepsDb) {
    for (let i = 0; i < sum.length; i++) sum[i] = (sum[i] as number) + fromDb(sweep[i] ?? NaN);
  }
  for (let i = 0; i < sum.length; i++) sum[i] = toDb((sum[i] as number) / sweepsDb.length);
  return sum;
}

/** `points` frequencies from start to stop, both included. */
export function evenlySpaced(startHz: number, stopHz: number, points: number): Float64Array {
  const stepHz = points > 1 ? (stopHz - startHz) / (points - 1) : 0;
  const frequencyHz = new Float64Array(points);
  for (let i = 0; i < points; i++) frequencyHz[i] = startHz + i * stepHz;
  return frequencyHz;
}
