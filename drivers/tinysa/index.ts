/** tinySA and tinySA Ultra. It has no RMS detector, so single readings are averaged in milliwatts here. */
import { averageInPower } from "../../src/base/decibels.js";
import { frequencyHz, periodMs, section } from "../../src/base/schema.js";
import { type Analyzer, DeviceError, type SweepRequest, type Trace } from "../contract.js";
import { defineDriver } from "../driver.js";
import type { Link } from "../links/link.js";
import { attenuationFor, disturbed, holding, outOfRange, quoted, type Span } from "../sweeps.js";
import { Shell } from "./shell.js";

interface Model {
  /** Matches the reply to `version`. */
  version: RegExp;
  zeroDb: number;
  rbwsKhz: number[];
  /** The filter that a request gets, where that is not the one named. */
  roundedKhz?: Record<number, number>;
  /** `limitDbm` is where its own screen warns of overload. */
  inputs: (Span & { name: "low" | "high"; limitDbm: number })[];
  setup: string[];
}

interface Settings {
  rbwHz: number;
  attenuationDb: number | undefined;
}

// `spur on` keeps the lower of two readings, and `repeat` and `calc` average in decibels.
const SETUP = ["pause", "spur off", "repeat 1", "calc off", "trace dBm", "ext_gain 0", "sweep normal"];
const MODELS: Model[] = [
  {
    version: /^tinySA4/i,
    zeroDb: 174,
    rbwsKhz: [0.2, 1, 3, 10, 30, 100, 300, 600, 850],
    inputs: [{ name: "low", startHz: 0, stopHz: 800e6, limitDbm: -10 }],
    setup: [...SETUP, "lna off"],
  },
  {
    version: /^tinySA/i,
    zeroDb: 128,
    rbwsKhz: [3.1, 9.5, 10.6, 11.5, 12.1, 14.2, 16.2, 17.5, 18.9, 21, 22.7, 24, 28.2, 32.2, 100, 300, 600],
    roundedKhz: { 100: 112.1, 300: 335.5, 600: 620.7 },
    inputs: [
      { name: "low", startHz: 0, stopHz: 350e6, limitDbm: -10 },
      { name: "high", startHz: 240e6, stopHz: 959e6, limitDbm: -29 },
    ],
    setup: SETUP,
  },
];
const MOST_POINTS = 20_000;
const MOST_ATTENUATION_DB = 31;

export const tinysa = defineDriver({
  options: section({
    /** For an Ultra with its ultra mode on. */
    highestFrequency: frequencyHz.optional(),
    /** Of silence, and not of the whole scan. */
    sweepTimeout: periodMs.default(10_000),
  }),
  usesLink: true,
  pace: { lightSweeps: 3, leastSteps: 1 },
  create(options, context): Analyzer {
    const link = context.link();
    return {
      sweep: (request) =>
        holding(link, (wire) => sweep(new Shell(wire, options.sweepTimeout), link, request, options.highestFrequency)),
    };
  },
});

async function sweep(shell: Shell, link: Link, request: SweepRequest, highestHz?: number): Promise<Trace> {
  await shell.wake();
  const [instrument = ""] = (await shell.run("version")).split("\r");
  const model = MODELS.find(({ version }) => version.test(instrument));
  if (!model) {
    throw new DeviceError(
      "refused",
      `${quoted(instrument)} is not a tinySA. A NanoVNA looks the same: check the port.`,
    );
  }
  const input = inputFor(model, request, highestHz);
  // Asked first, since choosing the mode loads other settings.
  const foundDb = await figure(shell, "attenuate");
  const attenuationDb = attenuationFor(link, request.attenuationDb, foundDb) ?? 0;
  const refusal = await shell.run(`mode ${input.name} input`);
  if (refusal) throw new DeviceError("refused", `The tinySA would not enter analyzer mode: ${quoted(refusal)}.`);
  // Older firmware lacks some of these, and with them the feature that they turn off.
  for (const command of model.setup) await shell.run(command);
  const steppedDb = Math.min(Math.ceil(attenuationDb), MOST_ATTENUATION_DB);
  const rbwKhz = rbwFor(model, request);
  // A setter that is obeyed prints nothing.
  const taken: Partial<Settings> = {
    attenuationDb: (await shell.run(`attenuate ${steppedDb}`)) ? undefined : steppedDb,
    rbwHz: (await shell.run(`rbw ${rbwKhz < 1 ? rbwKhz : Math.floor(rbwKhz)}`))
      ? undefined
      : Math.round(1000 * (model.roundedKhz?.[rbwKhz] ?? rbwKhz)),
  };

  const used = await readBack(shell, model, taken);
  const zeroDb = (await figure(shell, "zero")) ?? model.zeroDb;
  // Past half the RBW it takes several readings a point and keeps the highest.
  const stepHz = Math.floor(used.rbwHz / 2);
  const startHz = Math.round(request.startHz);
  const points = Math.ceil((request.stopHz - startHz) / stepHz) + 1;
  if (points > MOST_POINTS + 2) throw disturbed();
  const sweeps: Float64Array[] = [];
  while (sweeps.length < request.average) {
    sweeps.push((await shell.scan(startHz, stepHz, points)).map((level) => level - zeroDb));
  }
  const after = await readBack(shell, model, taken);
  if (request.putBack) await shell.run(`attenuate ${Math.ceil(foundDb ?? 0)}`);
  if (after.rbwHz !== used.rbwHz || after.attenuationDb !== used.attenuationDb) throw disturbed();
  return {
    frequencyHz: new Float64Array(points).map((_, i) => startHz + i * stepHz),
    levelDb: averageInPower(sweeps),
    ...used,
    unit: "dBm",
    detector: "sample",
    inputLimitDbm: input.limitDbm + (used.attenuationDb ?? 0),
    instrument: instrument.replace(/[^ -~]/g, "").slice(0, 80),
    sweeps: sweeps.length,
  };
}

/** The firmware does not check its own range, and would return levels from some other frequency. */
function inputFor({ inputs }: Model, span: Span, highestHz: number | undefined): Model["inputs"][number] {
  const last = inputs.at(-1) as Model["inputs"][number];
  const reach = { startHz: 0, stopHz: highestHz ?? last.stopHz };
  const input = [...inputs.slice(0, -1), { ...last, stopHz: reach.stopHz }].find(
    ({ startHz, stopHz }) => span.startHz >= startHz && span.stopHz <= stopHz,
  );
  if (input) return input;
  throw outOfRange("tinySA", span, reach, "On an Ultra, switch on ultra mode and give highestFrequency.");
}

/** The unit rounds a request up, so this asks for the widest that it has within the one wanted. */
function rbwFor({ rbwsKhz }: Model, { startHz, stopHz, rbwHz }: SweepRequest): number {
  const usable = rbwsKhz.filter((khz) => (stopHz - startHz) / (khz * 500) <= MOST_POINTS);
  return usable.findLast((khz) => khz * 1000 <= rbwHz) ?? usable[0] ?? Math.max(...rbwsKhz);
}

/** Firmware from before May 2022 shows no setting, so there those that it has `taken` stand. */
async function readBack(shell: Shell, model: Model, taken: Partial<Settings>): Promise<Settings> {
  const shownHz = await figure(shell, "rbw");
  const attenuationDb = (await figure(shell, "attenuate")) ?? taken.attenuationDb;
  if (shownHz === undefined && taken.rbwHz) return { rbwHz: taken.rbwHz, attenuationDb };
  if (!shownHz || shownHz < 100) {
    throw new DeviceError("garbled", "The tinySA does not say which RBW it uses. Update its firmware.");
  }
  // It prints whole kilohertz.
  const khz = model.rbwsKhz.find((known) => known > 1 && Math.abs(known * 1000 - shownHz) <= 500);
  return { rbwHz: khz ? Math.round(khz * 1000) : shownHz, attenuationDb };
}

/** A bare setter prints its usage, and then the value in use. */
async function figure(shell: Shell, command: string): Promise<number | undefined> {
  const match = /^\s*(-?\d+(?:\.\d+)?)\s*(k?)(?:Hz|dBm?)?\s*$/m.exec(await shell.run(command));
  return match ? Number(match[1]) * (match[2] ? 1000 : 1) : undefined;
}
