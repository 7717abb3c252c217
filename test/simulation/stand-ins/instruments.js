/** Meters and analyzers, straight behind the driver contract. They show the truth, late, or not at all. */
import { ANALYZERS } from "../../../dist/lib/drivers/analyzers.js";
import { DeviceError } from "../../../dist/lib/drivers/contract.js";
import { METERS } from "../../../dist/lib/drivers/meters.js";
import { randomOf } from "../random.js";
import { LICENSED_W, TRANSMITTERS } from "../site.js";
import { stage } from "./stage.js";

const TIMEOUT_MS = 1000;
const UNITS = { forward_power: "W", reflected_power: "W", temperature: "C", pa_current: "A", off_air: "" };
const [SIGNAL_DBM, HUMP_DBM, FLOOR_DBM] = [-20, -55, -115];

const forwardW = (now) => (now("isOff") ? 0 : LICENSED_W * now("powerShare"));
const POINTS = {
  forward_power: forwardW,
  reflected_power: (now) =>
    now("lacksReflected") ? null : forwardW(now) * ((now("vswr") - 1) / (now("vswr") + 1)) ** 2,
  temperature: (now) => (now("lacksTemperature") ? null : now("temperatureC")),
  pa_current: (now) => now("currentA"),
  off_air: (now) => now("isInterlocked"),
};

/** `measure` sees the plant as the poll begins, and its result comes `takesMs` later. */
function instrument(link, signal, takesMs, measure) {
  const { world } = stage;
  const [id, name] = link.split("-");
  const health = world.truth.device(id, name);
  const random = world.randomFor(link);
  return (request) =>
    new Promise((resolve, reject) => {
      const seenS = world.nowS;
      const state = health.at(seenS);
      if (state === "dead" || (state === "flaky" && random.chance(0.4))) {
        return void world.after(TIMEOUT_MS, () => reject(new DeviceError("timeout", "No reply.")));
      }
      const now = (field) => world.truth.plant(id, field).at(seenS);
      const result = measure({ now, request, state, random, id });
      world.after(takesMs(random), () => {
        if (!signal.aborted) world.oracle.polled(id, name, seenS);
        resolve(result);
      });
    });
}

METERS.modbus.create = ({ link, points }, { signal }) => {
  const names = Object.keys(points);
  const read = ({ now }) =>
    names.map((name) => {
      const value = POINTS[name](now);
      return { name, unit: UNITS[name], quality: value === null ? "unknown" : "good", value };
    });
  return { read: instrument(link, signal, (random) => random.whole(20, 80), read) };
};

function traceOf({ now, request: { startHz, stopHz, rbwHz, attenuationDb }, random, id }) {
  const lowHz = 470e6 + 6e6 * (TRANSMITTERS[id] - 14);
  const frequencyHz = new Float64Array(Math.round((stopHz - startHz) / rbwHz) + 1).map((_, i) => startHz + i * rbwHz);
  const [isOn, isOver, noise] = [!now("isOff"), now("isOverMask"), randomOf(random.whole(0, 1e9))];
  const levelDb = frequencyHz.map((hz) => {
    const intoMhz = (hz - lowHz) / 1e6;
    const isSignal = isOn && intoMhz > 0.15 && intoMhz < 5.85;
    const isHump = isOn && isOver && intoMhz > 7.5 && intoMhz < 8.5;
    return (isSignal ? SIGNAL_DBM : isHump ? HUMP_DBM : FLOOR_DBM) + noise.next() - 0.5;
  });
  return { frequencyHz, levelDb, unit: "dBm", rbwHz, detector: "rms", overloaded: false, attenuationDb };
}

ANALYZERS.scpi.create = ({ link }, { signal }) => {
  const { lastTraces, plan } = stage.world;
  const sweep = (seen) => {
    if (seen.state !== "frozen" || !lastTraces[link]) lastTraces[link] = traceOf(seen);
    return { ...lastTraces[link], levelDb: lastTraces[link].levelDb.slice() };
  };
  return { sweep: instrument(link, signal, () => 1000 * plan.sweepS, sweep) };
};
