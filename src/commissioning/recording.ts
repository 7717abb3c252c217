/** What `probe --record` saves: each device's settings, the bytes each way, and what the driver made of them. */
import { readFileSync, statSync } from "node:fs";
import {
  type Analyzer,
  DeviceError,
  type Meter,
  type Passage,
  type Reading,
  type SweepRequest,
  type Tap,
  type Trace,
} from "../../drivers/contract.js";
import type { DriverContext } from "../../drivers/driver.js";
import type { LinkOptions } from "../../drivers/links/options.js";
import { type Clock, systemClock } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import { readInput, writeOutput } from "../base/files.js";
import { VERSION } from "../base/package.js";
import type { DeviceConfig } from "../config/device.js";
import type { Config } from "../config/schema.js";
import { type Chunk, type Censor, censorFor } from "./secrets.js";

export const RECORDING_FORMAT = "maskwatch-recording-1";
/** Over six seconds of a transport stream. */
const MOST_BYTES = 16 * 2 ** 20;
const MOST_CHUNKS = 200_000;

interface Device {
  name: string;
  driver: string;
  link: string | undefined;
  options: object;
}

/** One poll or sweep. */
interface Call {
  /** Its place among the devices. */
  device: number;
  request: SweepRequest | undefined;
  outcome: object | undefined;
  traffic: object[];
  /** There was more traffic than a recording holds. */
  cut?: boolean;
}

/** In a form that a replay can be compared with. */
export async function outcomeOf(call: Promise<Reading[] | Trace>): Promise<object> {
  try {
    const result = await call;
    if (Array.isArray(result)) {
      return { readings: result.map(({ name, value, unit, quality }) => ({ name, value, unit, quality })) };
    }
    const { frequencyHz, levelDb, ...settings } = result;
    const levels = levelDb.filter(Number.isFinite);
    const meanDb = Number((levels.reduce((sum, level) => sum + level, 0) / levels.length).toFixed(3));
    return {
      trace: { ...settings, startHz: frequencyHz[0], stopHz: frequencyHz.at(-1), points: levels.length, meanDb },
    };
  } catch (error) {
    return { error: error instanceof DeviceError ? error.kind : "crash", message: String(error) };
  }
}

function written({ ms, what, bytes }: Chunk): object {
  const text = bytes.toString("latin1");
  return { ms, what, ...(text && (/^[ -~\r\n\t]+$/.test(text) ? { text } : { hex: bytes.toString("hex") })) };
}

/** Starts recording the config's devices. What it gives saves the file, and says so. */
export function recordTo(path: string, config: Config, configPath: string): () => string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isFile() && found.size && !readInput(path, Infinity).includes(RECORDING_FORMAT)) {
    throw new InputError(`${path} exists, and is not a recording. Name another file.`);
  }
  const names = [...readFileSync(configPath, "utf8").matchAll(/\$\{(\w+)\}/g)];
  const recording = new Recording(
    systemClock,
    names.flatMap(([, name = ""]) => process.env[name] ?? []),
  );
  // A path that cannot be written is better known before the wait.
  writeOutput(path, recording.text());
  recording.watch(config);
  return () => {
    writeOutput(path, recording.text());
    return `Saved the recording in ${path}. It holds addresses and serial numbers, and no password that maskwatch knows of.`;
  };
}

class Recording {
  private readonly links: Record<string, LinkOptions> = {};
  private readonly devices: Device[] = [];
  private readonly calls: Call[] = [];
  private readonly room = { bytes: MOST_BYTES, chunks: MOST_CHUNKS };

  constructor(
    private readonly clock: Clock,
    /** Values that the config took from the environment. */
    private readonly hidden: readonly string[],
  ) {}

  /** Puts itself between each of the config's devices and its driver. */
  watch({ transmitters }: Config): void {
    for (const [id, { meters, analyzer }] of Object.entries(transmitters)) {
      for (const [name, meter] of Object.entries(meters)) this.watchDevice(`${id}/${name}`, meter);
      if (analyzer) this.watchDevice(`${id}/analyzer`, analyzer);
    }
  }

  text(): string {
    const { links, devices, calls } = this;
    const whole = { format: RECORDING_FORMAT, version: VERSION, links, devices, calls };
    // One line for each entry of the traffic.
    return `${JSON.stringify(whole, null, 1).replace(/\{\n +"ms":[^]*?\n +\}/g, (entry) => entry.replace(/\n */g, " "))}\n`;
  }

  private watchDevice<Kind extends Meter | Analyzer>(name: string, config: DeviceConfig<Kind>): void {
    const { driver, driverName, link: linkName } = config;
    const create = async (options: Record<string, unknown>, context: DriverContext): Promise<Kind> => {
      const censor = censorFor(options, this.hidden);
      const link = driver.usesLink ? context.link() : undefined;
      if (link) this.links[link.name] = link.options;
      const own = Object.fromEntries(Object.keys(driver.options.shape).map((key) => [key, options[key]]));
      const index = this.devices.push({ name, driver: driverName, link: linkName, options: censor.data(own) }) - 1;
      let tap: Tap | undefined;
      const device: Meter | Analyzer = await driver.create(options, { ...context, tap: (...heard) => tap?.(...heard) });
      const record = <T extends Reading[] | Trace>(act: () => Promise<T>, request?: SweepRequest): Promise<T> =>
        this.record({ device: index, request, outcome: undefined, traffic: [] }, censor, act, (listener) => {
          tap = listener;
          if (link) link.tap = listener;
        });
      const watched: Meter | Analyzer =
        "read" in device
          ? { read: () => record(() => device.read()) }
          : { sweep: (request) => record(() => device.sweep(request), request) };
      return Object.setPrototypeOf(watched, device) as Kind;
    };
    config.driver = { ...driver, create };
  }

  private async record<T extends Reading[] | Trace>(
    call: Call,
    censor: Censor,
    act: () => Promise<T>,
    listen: (tap: Tap | undefined) => void,
  ): Promise<T> {
    const { clock, room } = this;
    const [startedMs, chunks] = [clock.monoMs(), [] as Chunk[]];
    listen((what: Passage, bytes = new Uint8Array()) => {
      if (--room.chunks < 0 || (room.bytes -= bytes.length) < 0) call.cut = true;
      else chunks.push({ ms: Math.round(10 * (clock.monoMs() - startedMs)) / 10, what, bytes: Buffer.from(bytes) });
    });
    const result = act();
    call.outcome = censor.data(await outcomeOf(result));
    listen(undefined);
    call.traffic = censor.traffic(chunks).map(written);
    this.calls.push(call);
    return result;
  }
}
