/** What the page shows of a device, through the daemon's own drivers. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DeviceError } from "../../../drivers/contract.js";
import { InputError } from "../../base/errors.js";
import { type Draft, isSame } from "../../config/draft.js";
import { ConfigError } from "../../config/load.js";
import type { Config } from "../../config/schema.js";
import { inWatts } from "../../monitor/derived.js";
import type { Equipment } from "../../monitor/equipment.js";
import { type Calibration, calibrationPath, writeCalibration } from "../../monitor/sweep/calibration.js";
import { reachOf, type Sweeper } from "../../monitor/sweeper.js";
import { plotOf } from "../../spectrum/plot.js";
import type { AnalyzerLook, MeterLook } from "../../web/setup/contract.js";
import type { ConfigFile } from "../editing/config-file.js";
import { measureFloor } from "../floor.js";
import { levelAdvice } from "../level.js";
import { silenceAdvice } from "../modbus.js";
import { doubtOf } from "../plausibility.js";
import type { Bench } from "./bench.js";
import { analyzerPart, inputsPart, meterPart } from "./parts.js";

export interface Looking {
  file: ConfigFile;
  bench: Bench;
  draft: Draft;
  transmitter: string;
}

export function lookAtMeter({ file, bench, draft, transmitter: id }: Looking, name: string): Promise<MeterLook> {
  const plain = file.load(draft, (whole) => inputsPart(whole, id, name)).config;
  const part = meterPart(draft, id, name);
  let calibrated: Config | undefined;
  try {
    calibrated = file.load(draft, (whole) => meterPart(whole, id, name)).config;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
  }
  return bench.look(part, plain, async (equipment) => {
    const reader = async (config: Config | undefined): Promise<() => Promise<MeterLook["readings"]>> => {
      const transmitter = config?.transmitters[id];
      const meter = transmitter?.meters[name];
      if (!transmitter || !meter) return () => Promise.resolve([]);
      const device = await equipment.meter(meter);
      return async () => {
        const polled = await device.read().catch((error: unknown) => {
          if (!(error instanceof DeviceError) || meter.driverName !== "modbus") throw error;
          const advice = silenceAdvice(equipment, meter, error).join(" ");
          throw new InputError(`${error.message} ${advice.replace(/"framing: \w+"/, "the other protocol")}`.trim());
        });
        const readings = polled.map((reading) => inWatts(reading, transmitter));
        return readings.map((reading) => ({ ...reading, doubt: doubtOf(reading, readings, transmitter) }));
      };
    };
    const readInputs = await reader(plain);
    const read = isSame(part, inputsPart(draft, id, name)) ? undefined : await reader(calibrated);
    return async () => {
      const inputs = await readInputs();
      return { inputs, readings: (await read?.()) ?? inputs };
    };
  });
}

async function sweeperOf(equipment: Equipment, id: string): Promise<Sweeper> {
  const sweeper = await equipment.sweeper(id);
  if (!sweeper) throw new InputError("This transmitter has no analyzer. Choose one first.");
  return sweeper;
}

/** `floor` was measured on the page, and is not yet saved. */
export function lookAtAnalyzer(looking: Looking, floor: Calibration | undefined): Promise<AnalyzerLook> {
  const { file, bench, draft, transmitter: id } = looking;
  const { config } = file.load(draft, (whole) => analyzerPart(whole, id));
  return bench.look([id, analyzerPart(draft, id), floor], config, async (equipment) => {
    // A sweeper reads its floor from the data folder as it is made.
    const scratch = floor && mkdtempSync(join(tmpdir(), "maskwatch-setup-"));
    if (scratch && Object.hasOwn(config.transmitters, id)) {
      config.dataDir = scratch;
      writeCalibration(calibrationPath(scratch, id), floor);
    }
    const sweeper = await sweeperOf(equipment, id).finally(() => scratch && rmSync(scratch, { recursive: true }));
    return async () => {
      const judged = await sweeper.sweep();
      const { toHz, whole } = reachOf(judged);
      const plot = plotOf(judged.trace, judged.assessment, sweeper.options.analyzer.settings);
      return { plot, level: levelAdvice(judged), toHz, whole };
    };
  });
}

export function lookAtFloor({ file, bench, draft, transmitter: id }: Looking): Promise<Calibration> {
  const { config } = file.load(draft, (whole) => analyzerPart(whole, id));
  return bench.look(["floor", id, analyzerPart(draft, id)], config, async (equipment) => {
    const sweeper = await sweeperOf(equipment, id);
    return async () => (await measureFloor(sweeper)).calibration;
  });
}

/** A device's failure is for the engineer to mend, and no fault of the server's. */
export function asAdvice(error: unknown): never {
  throw error instanceof DeviceError ? new InputError(error.message) : error;
}
