import { createInterface } from "node:readline";
import type { Command } from "commander";
import { DeviceError, type Trace } from "../../drivers/contract.js";
import { systemClock } from "../base/clock.js";
import { toDb } from "../base/decibels.js";
import { InputError } from "../base/errors.js";
import { formatDb, listOf } from "../base/format.js";
import type { Config } from "../config/schema.js";
import type { Sweeper } from "../monitor/sweeper.js";
import { MASK_BANDWIDTH_HZ } from "../rules/masks.js";
import { PowerCurve } from "../spectrum/curve.js";
import { withConfig } from "./support/config-file.js";

const LEAST_AVERAGE = 16;
/** An analyzer's own noise is flatter than this over a few channels. */
const MOST_RIPPLE_DB = 4;

interface Flags {
  config: string;
  transmitter?: string;
  yes?: boolean;
}

/** Resolves once the engineer has pressed Enter, or with false where nobody is there to. */
type Ask = (instruction: string) => Promise<boolean>;

export function define(command: Command): void {
  withConfig(command)
    .description("measure the analyzer's noise floor, with its input terminated")
    .option("--transmitter <id>", "only this transmitter's analyzer")
    .option("-y, --yes", "the input is terminated already: ask nothing")
    .action(calibrate);
}

function chosen(config: Config, only: string | undefined): string[] {
  const ids = Object.entries(config.transmitters).flatMap(([id, { analyzer }]) => (analyzer ? id : []));
  if (!ids.length)
    throw new InputError('No transmitter in this config has an "analyzer", so there is none to calibrate.');
  if (only === undefined || ids.includes(only)) return only === undefined ? ids : [only];
  throw new InputError(`There is no transmitter "${only}" with an analyzer. Choose ${listOf(ids, "or")}.`);
}

async function calibrate(flags: Flags): Promise<void> {
  const { config } = (await import("../daemon/config.js")).loadConfig(flags.config);
  const ids = chosen(config, flags.transmitter);
  const equipment = new (await import("../monitor/equipment.js")).Equipment(config, systemClock);
  const terminal = flags.yes ? undefined : createInterface({ input: process.stdin });
  const answers = terminal?.[Symbol.asyncIterator]();
  const ask: Ask = async (instruction) => {
    console.log(`${instruction} Then press Enter.`);
    return (await answers?.next())?.done === false;
  };
  const sweepers = async (): Promise<Sweeper[]> =>
    (await Promise.all(ids.map((id) => equipment.sweeper(id)))).filter((sweeper) => sweeper !== undefined);
  try {
    const all = await sweepers();
    if (!flags.yes) {
      console.log("The daemon must be stopped for this, or it will take the terminated input for a dead transmitter.");
      // Finds a dead link before any cable is pulled, and fixes an automatic attenuator where the signal puts it.
      for (const sweeper of all) if (sweeper.tunable) await sweeper.measure({ average: 1 });
      if (!(await ask("Take the sample cable off the analyzer's input, and put a 50 ohm load in its place."))) {
        throw new InputError("Nobody pressed Enter, so nothing was measured. If the input is terminated, add --yes.");
      }
    }
    for (const sweeper of all) await measureFloor(sweeper);
    const reconnect = "Put the sample cable back.";
    if (flags.yes) console.log(reconnect);
    // New sweepers, which read what was just saved.
    else if (await ask(reconnect)) for (const sweeper of await sweepers()) await showReach(sweeper);
    console.log("Start the daemon again, or reload it, to use the floor.");
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    throw new InputError(`${error.message} If the sample cable is off, remember to put it back.`);
  } finally {
    terminal?.close();
    await equipment.close();
  }
}

/** The quietest 500 kHz: a floor that is too high would be subtracted from real emissions. */
function floorOf(trace: Trace, id: string): number {
  const curve = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  const count = Math.min(Math.max(1, Math.floor((curve.stopHz - curve.startHz) / MASK_BANDWIDTH_HZ)), 2000);
  const levelsDb = Array.from({ length: count }, (_, k) => curve.startHz + k * MASK_BANDWIDTH_HZ)
    .map((fromHz) => toDb(curve.over(fromHz, fromHz + MASK_BANDWIDTH_HZ).mean))
    .filter(Number.isFinite);
  const floorDb = Math.min(...levelsDb);
  const rippleDb = Math.max(...levelsDb) - floorDb;
  if (!levelsDb.length) throw new InputError(`${id}: the trace holds no levels, so nothing was saved.`);
  if (rippleDb > MOST_RIPPLE_DB) {
    const seen = `${id}: there is still a signal at the input, ${formatDb(rippleDb)} over the floor, so nothing was saved.`;
    throw new InputError(`${seen} Put the load on the analyzer itself, and run this again.`);
  }
  if (trace.detector !== null && !["rms", "sample", "average"].includes(trace.detector)) {
    throw new InputError(
      `${id}: the ${trace.detector} detector misreads noise, so nothing was saved. Use the RMS one.`,
    );
  }
  return Number(floorDb.toFixed(2));
}

async function measureFloor(sweeper: Sweeper): Promise<void> {
  const { calibrationPath, writeCalibration } = await import("../monitor/sweep/calibration.js");
  const { id, transmitter, analyzer, config } = sweeper.options;
  console.log(
    `${id}: ${sweeper.tunable ? "sweeping" : "save a trace into the folder now, with the usual settings"}...`,
  );
  const trace = await sweeper.measure({ average: Math.max(LEAST_AVERAGE, analyzer.settings.average) });
  const { rbwHz, attenuationDb, instrument, unit } = trace;
  const levelDb = floorOf(trace, id);
  const path = calibrationPath(config.dataDir, id);
  const { channel } = transmitter;
  const time = new Date().toISOString();
  writeCalibration(path, { levelDb, rbwHz: rbwHz ?? undefined, attenuationDb, channel, instrument, time });
  console.log(`${id}: the noise floor is ${levelDb.toFixed(1)} ${unit ?? "dBm"} a point. Saved in ${path}.`);
  if (analyzer.settings.noiseFloor !== undefined) {
    console.log(`${id}: the config's noiseFloor comes first. Remove it to use this one.`);
  } else if (analyzer.settings.attenuation === undefined && attenuationDb !== undefined) {
    console.log(`${id}: it holds only at ${attenuationDb} dB of attenuation. Fix that with analyzer.attenuation.`);
  }
}

async function showReach(sweeper: Sweeper): Promise<void> {
  if (!sweeper.tunable) return;
  const { lines } = (await import("../monitor/sweeper.js")).reachOf(await sweeper.sweep());
  for (const line of lines) console.log(`${sweeper.options.id}: ${line}`);
}
