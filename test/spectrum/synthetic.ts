/** Traces drawn from straight lines in decibels, so that each test's answer can be worked out on paper. */

export const RBW_HZ = 10e3;
/** A flat top of this level is -20 dBm in the channel: 5.6 MHz of it, over a noise bandwidth of 10.645 kHz. */
export const TOP_DB = -20 - 10 * Math.log10(5.6e6 / 10645);
/** From a level under the flat top to an attenuation in 500 kHz. */
export const TO_ATTENUATION_DB = 10 * Math.log10(5.6 / 0.5);

/** UHF only. */
export const centreMhz = (channel) => 473 + 6 * (channel - 14);

/** A source is its power at each frequency. The skirt starts `shoulderDb` under the top and falls `slopeDb` a MHz. */
export function station(channel, { db = 0, shoulderDb = 42, slopeDb = 14, shiftMhz = 0, rippleDb = 0 } = {}) {
  return (mhz) => {
    const away = Math.abs(mhz - shiftMhz - centreMhz(channel));
    const under = away < 2.8 ? 0 : shoulderDb + slopeDb * Math.max(0, away - 3.5);
    return 10 ** ((TOP_DB + db - under + (rippleDb / 2) * Math.sin(2.6 * mhz + channel)) / 10);
  };
}

export function block(fromMhz, toMhz, underTopDb) {
  return (mhz) => (mhz >= fromMhz && mhz < toMhz ? 10 ** ((TOP_DB - underTopDb) / 10) : 0);
}

/** A carrier whose whole power is `attenuationDb` under the channel's. */
export function spur(atMhz, attenuationDb) {
  return (mhz) => 10 ** ((-20 - attenuationDb) / 10) * 2 ** -((((mhz - atMhz) * 2e6) / RBW_HZ) ** 2);
}

/** Channel 27 is 548 to 554 MHz. Points lie half a step off the band edges. */
export function traceOf(sources, { fromMhz = 541, toMhz = 561, stepHz = 10e3, floorDb = 80, ...settings } = {}) {
  const points = Math.round(((toMhz - fromMhz) * 1e6) / stepHz);
  const frequencyHz = Float64Array.from({ length: points }, (_, i) => fromMhz * 1e6 + (i + 0.5) * stepHz);
  const floor = 10 ** ((TOP_DB - floorDb) / 10);
  const levelDb = frequencyHz.map((hz) => 10 * Math.log10(sources.reduce((sum, at) => sum + at(hz / 1e6), floor)));
  return { frequencyHz, levelDb, unit: "dBm", rbwHz: RBW_HZ, detector: "rms", ...settings };
}

export function rowsOf(trace) {
  return Array.from(trace.frequencyHz, (hz, i) => [hz, Number(trace.levelDb[i].toFixed(2))]);
}

export function csvOf(trace) {
  return `frequency_hz,level_dbm\n${rowsOf(trace).join("\n")}\n`;
}
