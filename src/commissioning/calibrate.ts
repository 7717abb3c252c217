/** Walks the engineer through measuring the noise floor, and offers to write what follows from it. */
import { createInterface } from "node:readline";
import { DeviceError } from "../../drivers/contract.js";
import { settlesWithin, systemClock } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import { listOf } from "../base/format.js";
import { withValue } from "../config/draft.js";
import type { Config } from "../config/schema.js";
import { Equipment } from "../monitor/equipment.js";
import { calibrationPath } from "../monitor/sweep/calibration.js";
import type { Sweeper } from "../monitor/sweeper.js";
import { analyzerPath } from "../web/setup/plan.js";
import { reachFor } from "./analyzer.js";
import { ConfigFile, type Load } from "./editing/config-file.js";
import { measureFloor } from "./floor.js";
import { saveFloors } from "./setup/record.js";

/** A script that knows only to press Enter for the cable must not be left hanging. */
const SCRIPT_PATIENCE_MS = 5000;

export interface CalibrateFlags {
  config: string;
  transmitter?: string;
  yes?: boolean;
  write?: boolean;
}

/** A change to one key of a transmitter's analyzer. */
interface Advice {
  id: string;
  key: string;
  /** Undefined removes the key. */
  value: string | undefined;
}

/** Resolves with the engineer's line, or with undefined where nobody is there to give one. */
type Ask = (prompt: string) => Promise<string | undefined>;

function chosen(config: Config, only: string | undefined): string[] {
  const ids = Object.entries(config.transmitters).flatMap(([id, { analyzer }]) => (analyzer ? id : []));
  if (!ids.length)
    throw new InputError('No transmitter in this config has an "analyzer", so there is none to calibrate.');
  if (only === undefined || ids.includes(only)) return only === undefined ? ids : [only];
  throw new InputError(`There is no transmitter "${only}" with an analyzer. Choose ${listOf(ids, "or")}.`);
}

async function saveFloor(sweeper: Sweeper): Promise<Advice[]> {
  const { id, analyzer, config } = sweeper.options;
  console.log(
    `${id}: ${sweeper.tunable ? "sweeping" : "save a trace into the folder now, with the usual settings"}...`,
  );
  const { calibration, unit } = await measureFloor(sweeper);
  const { levelDb, attenuationDb } = calibration;
  saveFloors(config, { [id]: calibration });
  const path = calibrationPath(config.dataDir, id);
  console.log(`${id}: the noise floor is ${levelDb.toFixed(1)} ${unit} a point. Saved in ${path}.`);
  const advice: Advice[] = [];
  if (analyzer.settings.noiseFloor !== undefined) {
    console.log(`${id}: the config's noiseFloor comes first. Remove it to use this one.`);
    advice.push({ id, key: "noiseFloor", value: undefined });
  }
  if (analyzer.settings.attenuation === undefined && attenuationDb !== undefined) {
    console.log(`${id}: it holds only at ${attenuationDb} dB of attenuation. Fix that with analyzer.attenuation.`);
    advice.push({ id, key: "attenuation", value: `${attenuationDb} dB` });
  }
  return advice;
}

async function showReach(sweeper: Sweeper): Promise<Advice[]> {
  if (!sweeper.tunable) return [];
  const { id, analyzer } = sweeper.options;
  const { lines, verifyTo } = reachFor(await sweeper.sweep(), analyzer.settings.verifyTo);
  for (const line of lines) console.log(`${id}: ${line}`);
  return verifyTo ? [{ id, key: "verifyTo", value: verifyTo }] : [];
}

async function measure(config: Config, flags: CalibrateFlags, ask: Ask): Promise<Advice[]> {
  const ids = chosen(config, flags.transmitter);
  const equipment = new Equipment(config, systemClock);
  const sweepers = async (): Promise<Sweeper[]> =>
    (await Promise.all(ids.map((id) => equipment.sweeper(id)))).filter((sweeper) => sweeper !== undefined);
  const isDone = async (task: string): Promise<boolean> => (await ask(`${task} Then press Enter.`)) !== undefined;
  const advice: Advice[] = [];
  try {
    const all = await sweepers();
    if (!flags.yes) {
      console.log("The daemon must be stopped for this, or it will take the terminated input for a dead transmitter.");
      // Finds a dead link before any cable is pulled, and fixes an automatic attenuator where the signal puts it.
      for (const sweeper of all) if (sweeper.tunable) await sweeper.measure({ average: 1 });
      if (!(await isDone("Take the sample cable off the analyzer's input, and put a 50 ohm load in its place."))) {
        throw new InputError("Nobody pressed Enter, so nothing was measured. If the input is terminated, add --yes.");
      }
    }
    for (const sweeper of all) advice.push(...(await saveFloor(sweeper)));
    const reconnect = "Put the sample cable back.";
    if (flags.yes) console.log(reconnect);
    // New sweepers, which read what was just saved.
    else if (await isDone(reconnect)) for (const each of await sweepers()) advice.push(...(await showReach(each)));
    return advice;
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    throw new InputError(`${error.message} If the sample cable is off, remember to put it back.`);
  } finally {
    await equipment.close();
  }
}

async function offer(advice: Advice[], flags: CalibrateFlags, ask: Ask, load: Load): Promise<void> {
  const changes = advice.map(({ id, key, value }) => `  ${id}: ${value ? `set ${key} to ${value}` : `remove ${key}`}`);
  console.log([`For ${flags.config}:`, ...changes].join("\n"));
  const asked = flags.write ? Promise.resolve("y") : ask("Write that to the config? [y/N]");
  const isAnswered = process.stdin.isTTY || (await settlesWithin(systemClock, SCRIPT_PATIENCE_MS, asked));
  const answer = isAnswered ? await asked : undefined;
  if (!/^\s*y(es)?\s*$/i.test(answer ?? "")) {
    return console.log(`The config was left as it is.${answer === undefined ? " --write would change it." : ""}`);
  }
  const file = new ConfigFile(flags.config, load);
  file.save(
    advice.reduce((draft, { id, key, value }) => withValue(draft, [...analyzerPath(id), key], value), file.draft),
  );
  console.log(`Wrote ${flags.config}.`);
}

export async function calibrate(flags: CalibrateFlags, load: Load): Promise<void> {
  const { config } = load(flags.config);
  const terminal = flags.yes ? undefined : createInterface({ input: process.stdin });
  const answers = terminal?.[Symbol.asyncIterator]();
  const ask: Ask = async (prompt) => {
    if (answers) console.log(prompt);
    const line = await answers?.next();
    return line?.done === false ? line.value : undefined;
  };
  try {
    const advice = await measure(config, flags, ask);
    if (advice.length) await offer(advice, flags, ask, load);
    console.log("Start the daemon again, or reload it, to use the floor.");
  } finally {
    terminal?.close();
  }
}
