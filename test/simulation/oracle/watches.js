/** What a transmitter's settings ask to be watched, and how grave each thing truly is, from docs/alarms.md alone. */
export const LEVELS = { warning: 1, critical: 2 };

/** Is it so in every second of a span? */
export function throughout(fromS, toS, isSo) {
  for (let timeS = toS; timeS > fromS; timeS--) if (!isSo(timeS)) return false;
  return isSo(fromS);
}

export const atSomeTime = (fromS, toS, isSo) => !throughout(fromS, toS, (timeS) => !isSo(timeS));

const over =
  ([warning, critical]) =>
  (value) =>
    value > critical ? 2 : value > warning ? 1 : 0;

/**
 * Each watch has its `alarm`; the true `level` and `causes` in any second; its `peak`, which counts the pauses of a fault
 * that comes and goes as part of it; whether it surely `isSeen` then, or surely `isHidden`; and `lagS`, the longest that
 * its evidence can take.
 */
export function watchesOf(id, settings, truth, sweepS) {
  const { meterS, lineS, analyzerS, leastPowerShare, mostCurrentMa } = settings;
  const periods = Object.entries({ amplifier: meterS, coupler: lineS, analyzer: analyzerS }).filter(([, s]) => s);
  const all = periods.map(([name]) => name);
  const meters = all.filter((name) => name !== "analyzer");
  const stateOf = (name, timeS) => truth.device(id, name).at(timeS);
  const is = (field, timeS) => truth.plant(id, field).at(timeS) > 0;
  const answer = (devices, timeS) => devices.every((name) => stateOf(name, timeS) === "fine");
  const periodS = Math.max(meterS, lineS);
  // A sweep that fails is taken again at more attenuation before it is believed.
  const sweepLagS = analyzerS && 4 * sweepS;

  /** `hiddenBy` are the faults under which it cannot be judged. */
  function watch(alarm, field, devices, levelOf, { hiddenBy = [], causeOf = () => alarm, ...more } = {}) {
    const isShown = (timeS) => hiddenBy.every((each) => !truth.plant(id, each).stepAt(timeS));
    const track = truth.plant(id, field);
    const level = (timeS) => levelOf(track.at(timeS));
    return {
      alarm,
      devices,
      level,
      spellsAt: (timeS) => track.stepAt(timeS),
      peak: (timeS) => Math.max(level(timeS), levelOf(track.stepAt(timeS)?.value ?? track.rest)),
      causes: (timeS) => (level(timeS) ? [causeOf(track.at(timeS))] : []),
      isSeen: (timeS) => answer(devices, timeS) && isShown(timeS),
      isHidden: (timeS) => hiddenBy.some((each) => is(each, timeS)),
      periodS,
      lagS: 3 * periodS + 12 + sweepLagS,
      ...more,
    };
  }

  function ofSeveral(alarm, causes, more) {
    const { level = (timeS) => Math.sign(causes(timeS).length) } = more;
    return { alarm, causes, level, peak: level, spellsAt: () => undefined, ...more };
  }

  const powerLevel = (share) => (share < leastPowerShare ? 2 : share < 0.8 || share > 1.1 ? 1 : 0);
  const blanks = ["lacksReflected", ...(settings.temperature ? ["lacksTemperature"] : [])];
  const dead = (timeS) => all.filter((name) => stateOf(name, timeS) === "dead");
  const troubled = (timeS) => all.filter((name) => stateOf(name, timeS) !== "fine");
  const lossLevel = (lost) => (lost.length === all.length ? 2 : Math.sign(lost.length));
  const sources = all.filter((name) => name !== "coupler");
  return [
    watch("vswr", "vswr", meters, over(settings.vswr ?? [1.5, 2]), {
      hiddenBy: ["isOff", "lacksReflected"],
    }),
    watch("forward_power", "powerShare", ["amplifier"], powerLevel, {
      hiddenBy: ["isOff"],
      causeOf: (share) => (share < 1 ? "low" : "high"),
    }),
    watch("off_air", "isOff", ["amplifier"], (isOff) => 2 * isOff, {
      isSeen: (timeS) => answer(all, timeS),
      lagS: 3 * periodS + 12 + (analyzerS && analyzerS + sweepLagS),
      sources,
    }),
    settings.temperature &&
      watch("temperature", "temperatureC", ["amplifier"], over(settings.temperature), {
        hiddenBy: ["lacksTemperature"],
      }),
    mostCurrentMa && watch("pa_current", "currentA", ["amplifier"], over([mostCurrentMa / 1000, Infinity])),
    settings.hasInterlock && watch("off_air_reading", "isInterlocked", ["amplifier"], Number),
    analyzerS &&
      watch("mask_violation", "isOverMask", ["analyzer"], (isOver) => 2 * isOver, {
        hiddenBy: ["isOff"],
        periodS: analyzerS,
        lagS: 3 * analyzerS + 12 + 2 * sweepLagS,
      }),
    ofSeveral("reading_unknown", (timeS) => blanks.filter((field) => is(field, timeS)), {
      devices: meters,
      peak: (timeS) => Number(blanks.some((field) => truth.plant(id, field).stepAt(timeS))),
      isSeen: (timeS) => answer(meters, timeS) && !truth.plant(id, "isOff").stepAt(timeS),
      isHidden: (timeS) => is("isOff", timeS),
      lagS: 8 * periodS + 12 + sweepLagS,
    }),
    ofSeveral("device_lost", dead, {
      devices: [],
      level: (timeS) => lossLevel(dead(timeS)),
      peak: (timeS) => lossLevel(troubled(timeS)),
      doubts: troubled,
      isSeen: (timeS) => dead(timeS).length === troubled(timeS).length,
      lagS: 6 * Math.max(periodS, analyzerS) + 12 + 5 * sweepLagS,
    }),
  ].filter(Boolean);
}
