/** Weeks of a station's margin, hour by hour, for trying the forecast on. */
import type { Random } from "./random.js";

export interface Weeks {
  days: number;
  marginDb: number;
  /** A steady loss that begins on this day. */
  drift?: { fromDay: number; dbPerDay: number };
}

export interface Margins {
  /** What is recorded on each side: with noise, and null in a gap. */
  lowerDb: (number | null)[];
  upperDb: (number | null)[];
  /** The first hour in which the true margin is under zero, or -1. */
  failsAtHour: number;
}

const WEATHER_HOURS = 48;
const STEPS_A_MONTH = 1.5;
const GAPS_A_MONTH = 3;
const MONTH_HOURS = 720;
const BAD_HOUR_SHARE = 0.005;

/** Each station draws its own daily swing, weather and noise. The drift is on the upper side. */
export function simulateMargins(random: Random, { days, marginDb, drift }: Weeks): Margins {
  const swingDb = random.between(0.1, 0.6);
  const weatherDb = random.between(0.02, 0.15);
  const noiseDb = random.between(0.02, 0.15);
  const phase = random.between(0, 2 * Math.PI);
  const memory = Math.exp(-1 / WEATHER_HOURS);
  const margins: Margins = { lowerDb: [], upperDb: [], failsAtHour: -1 };
  let [weather, levelDb, gapHours] = [random.normal(), marginDb, 0];
  for (let hour = 0; hour < days * 24; hour++) {
    weather = memory * weather + Math.sqrt(1 - memory ** 2) * random.normal();
    const lostDb = drift ? drift.dbPerDay * Math.max(0, hour / 24 - drift.fromDay) : 0;
    if (random.uniform() < STEPS_A_MONTH / MONTH_HOURS) {
      const stepDb = random.between(-1.5, 1.5);
      // A step that all but breaks the mask by itself is nothing that a trend could foretell.
      if (levelDb - lostDb + stepDb > 1 + 5 * (lostDb && drift ? drift.dbPerDay : 0)) levelDb += stepDb;
    }
    if (random.uniform() < GAPS_A_MONTH / MONTH_HOURS) gapHours = random.between(1, 48);
    const trueDb = levelDb + swingDb * Math.sin(phase + (2 * Math.PI * hour) / 24) + weatherDb * weather;
    if (trueDb - lostDb < 0 && margins.failsAtHour < 0) margins.failsAtHour = hour;
    const isGap = gapHours-- > 0;
    const read = (db: number): number | null =>
      isGap ? null : db + noiseDb * random.normal() - (random.uniform() < BAD_HOUR_SHARE ? random.between(1, 3) : 0);
    margins.lowerDb.push(read(trueDb));
    margins.upperDb.push(read(trueDb - lostDb));
  }
  return margins;
}
