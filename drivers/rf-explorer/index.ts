/** RF Explorer. Its RBW cannot be set and follows the spacing of the points, so the spacing is what gets chosen. */
import { averageInPower } from "../../src/base/decibels.js";
import { oneOf, periodMs, section } from "../../src/base/schema.js";
import { type Analyzer, type Detector, DeviceError, type SweepRequest, type Trace } from "../contract.js";
import { defineDriver } from "../driver.js";
import type { Link } from "../links/link.js";
import { attenuationFor, disturbed, holding, outOfRange, type Points, segmentsOf, stitch } from "../sweeps.js";
import { type Config, MOST_POINTS } from "./messages.js";
import { Unit } from "./unit.js";

const MODULES = ["main", "expansion"] as const;
/** From this code up, models have an input stage and take a count of points. */
const FIRST_PLUS_MODEL = 10;
/** The 2.4G+ allows for its input stage itself. */
const SELF_CORRECTING_MODEL = 12;
/** By input stage: direct, pad, amplifier. */
const STAGES_DB = [0, 30, -25];
/** The RBW comes out a little wider than the step. */
const STEP_OVER_RBW = 0.75;
/** At exactly 112 it keeps the peak of several readings. */
const FEWEST_POINTS = 128;
const MOST_SEGMENTS = 32;
const INPUT_LIMIT_DBM = -10;
/** By calculator: normal, max, average, overwrite, max hold. */
const DETECTORS: Detector[] = ["sample", "max-hold", "average", "sample", "max-hold"];

export const rfExplorer = defineDriver({
  options: section({
    module: oneOf(MODULES).optional(),
    /** On top of the time that its points should take. */
    sweepTimeout: periodMs.default(5000),
  }),
  usesLink: true,
  // One step short of the 112 points of a model that cannot take fewer, which keeps a span to one segment.
  pace: { lightSweeps: 2, leastSteps: 110 },
  create(options, context): Analyzer {
    const link = context.link();
    return {
      sweep: (request) =>
        holding(link, async (wire) => {
          const unit = new Unit(wire, context.clock, options.sweepTimeout);
          let config = await unit.config();
          const onExpansion = options.module ? options.module === "expansion" : config.onExpansion;
          if (onExpansion !== config.onExpansion) {
            await unit.send("CM", Number(onExpansion));
            config = await unit.config((now) => now.onExpansion === onExpansion);
          }
          return sweep(unit, link, config, request);
        }),
    };
  },
});

async function sweep(unit: Unit, link: Link, found: Config, request: SweepRequest): Promise<Trace> {
  if (found.mode !== 0) throw new DeviceError("refused", "The RF Explorer is not in its spectrum analyzer mode.");
  const reach = { startHz: found.lowestHz, stopHz: found.highestHz };
  if (request.startHz < reach.startHz || request.stopHz > reach.stopHz) {
    throw outOfRange("RF Explorer", request, reach, "If it has a second module, choose it with the module key.");
  }
  const model = found.onExpansion ? unit.model.expansion : unit.model.main;
  const spanHz = request.stopHz - request.startHz;
  const wantedStepHz = STEP_OVER_RBW * request.rbwHz;
  await unit.send("C+", 0);
  const wantedPoints = Math.min(Math.max(Math.ceil(spanHz / wantedStepHz) + 1, FEWEST_POINTS), MOST_POINTS);
  const plus = model >= FIRST_PLUS_MODEL ? await preparePlus(unit, link, request, wantedPoints) : undefined;
  const { points } = plus ?? found;

  const stepHz = Math.max(wantedStepHz, spanHz / (MOST_SEGMENTS * (points - 1)));
  const segments: (Points & { config: Config; stage: number })[] = [];
  const spans = segmentsOf(request, points, stepHz);
  // One width in whole kilohertz, so that every segment gets the same RBW.
  const widthKhz = Math.ceil(spanHz / spans.length / 1000);
  for (const span of spans) {
    const startKhz = Math.floor(span.startHz / 1000);
    const range = [startKhz, startKhz + widthKhz].map((khz) => String(khz).padStart(7, "0"));
    await unit.send(`C2-F:${range.join(",")},-010,-120`);
    const isTuned = (now: Config): boolean =>
      now.startHz === startKhz * 1000 && Math.abs((now.stepHz * (now.points - 1)) / (widthKhz * 1000) - 1) < 0.02;
    const config = await unit.config(isTuned);
    const sweeps: Float64Array[] = [];
    while (sweeps.length < request.average) {
      const samples = await unit.sweep(config);
      const offsetDb = config.offsetDb + (model === SELF_CORRECTING_MODEL ? 0 : (STAGES_DB[unit.stage] ?? 0));
      sweeps.push(Float64Array.from(samples, (sample) => offsetDb - sample / 2));
    }
    const frequencyHz = new Float64Array(config.points).map((_, i) => config.startHz + i * config.stepHz);
    segments.push({ frequencyHz, levelDb: averageInPower(sweeps), config, stage: unit.stage });
  }

  const { rbwHz, calculator, offsetDb } = segments[0]?.config ?? found;
  const differs = ({ config, stage }: (typeof segments)[number]): boolean =>
    config.rbwHz !== rbwHz || config.calculator !== calculator || stage !== unit.stage;
  if (segments.some(differs)) throw disturbed();
  const attenuationDb = STAGES_DB[unit.stage] ?? 0;
  if (request.putBack && plus && plus.foundStage !== unit.stage) {
    await unit.send(`a${plus.foundStage}`);
    await unit.config();
  }
  return {
    ...stitch(segments),
    unit: "dBm",
    rbwHz,
    detector: calculator === null ? null : (DETECTORS[calculator] ?? "max-hold"),
    attenuationDb,
    inputLimitDbm: INPUT_LIMIT_DBM + attenuationDb + offsetDb,
    instrument: `RF Explorer, model ${model}, firmware ${unit.model.firmware}`,
    sweeps: request.average,
  };
}

/** The points go before the range, which a new count resets. */
async function preparePlus(
  unit: Unit,
  link: Link,
  request: SweepRequest,
  points: number,
): Promise<{ points: number; foundStage: number }> {
  // The fast DSP mode streams a flat line at any count but 112.
  await unit.send("Cp1");
  // The input stage is reported after the configuration, so it is known only once the unit has been asked twice.
  const config = await unit.config();
  const foundStage = unit.stage;
  const wantedDb = attenuationFor(link, request.attenuationDb, STAGES_DB[foundStage]) ?? 0;
  const stage = wantedDb > 0 ? 1 : wantedDb > Math.min(...STAGES_DB) ? 0 : 2;
  if (stage !== unit.stage) await unit.send(`a${stage}`);
  if (config.points !== points) {
    await unit.send("Cj", points >> 8, points & 0xff);
    await unit.config((now) => now.points === points);
  }
  return { points, foundStage };
}
