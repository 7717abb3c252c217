/** One look at each device, through the daemon's own drivers. */
import { DeviceError } from "../../drivers/contract.js";
import { settlesWithin, systemClock } from "../base/clock.js";
import { InputError } from "../base/errors.js";
import { listOf } from "../base/format.js";
import { suggestion } from "../base/spelling.js";
import type { DeviceConfig } from "../config/device.js";
import type { Config } from "../config/schema.js";
import { Equipment } from "../monitor/equipment.js";
import { probeAnalyzer } from "./analyzer.js";
import type { Findings } from "./findings.js";
import { probeMeter } from "./meter.js";

const PASSIVE_WAIT_MS = 5000;

/** A folder answers only when a file comes. */
async function unlessIdle(probing: Promise<Findings>, what: string): Promise<Findings> {
  if (await settlesWithin(systemClock, PASSIVE_WAIT_MS, probing)) return probing;
  return {
    lines: [`No new ${what} came. Save one while probing, or judge one with \`maskwatch check\`.`],
    sound: false,
  };
}

/** Prints as it goes, and says whether all was well. */
export async function probeSite(
  config: Config,
  only: string | undefined,
  print: (text: string) => void,
): Promise<boolean> {
  const ids = Object.keys(config.transmitters);
  if (only !== undefined && !ids.includes(only)) {
    throw new InputError(`There is no transmitter "${only}". ${suggestion(only, ids)}`);
  }
  const equipment = new Equipment(config, systemClock, { wantsRaw: true });
  const troubled: string[] = [];
  let count = 0;

  async function look(name: string, device: DeviceConfig<unknown>, probe: () => Promise<Findings>): Promise<void> {
    const address = equipment.links.get(device.link ?? "")?.address;
    print(`${name} (${device.driverName}${address ? ` on ${address}` : ""})`);
    const probing = device.driver.passive
      ? unlessIdle(probe(), name.endsWith("/analyzer") ? "trace" : "capture")
      : probe();
    const { lines, sound } = await probing.catch((error: unknown) => {
      if (!(error instanceof DeviceError)) throw error;
      return { lines: [`FAILED: ${error.message}`], sound: false };
    });
    print(`${lines.join("\n").replace(/^(?=.)/gm, "  ")}\n`);
    count++;
    if (!sound) troubled.push(name);
  }

  try {
    for (const [id, transmitter] of Object.entries(config.transmitters)) {
      if (only !== undefined && id !== only) continue;
      for (const [name, meter] of Object.entries(transmitter.meters)) {
        await look(`${id}/${name}`, meter, () => probeMeter(equipment, meter, transmitter));
      }
      const { analyzer } = transmitter;
      const sweeper = await equipment.sweeper(id);
      if (analyzer && sweeper) await look(`${id}/analyzer`, analyzer, () => probeAnalyzer(sweeper));
    }
  } finally {
    await equipment.close();
  }
  if (!count) throw new InputError('There is nothing to probe. Give a transmitter "meters", an "analyzer" or both.');
  print(
    troubled.length
      ? `Look at ${listOf(troubled)}.`
      : "Every device answered. Compare the values with the front panels.",
  );
  return !troubled.length;
}
