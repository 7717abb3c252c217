import { DeviceError, type Reading } from "../../drivers/contract.js";
import { figure } from "../base/format.js";
import type { MeterConfig } from "../config/device.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { inWatts } from "../monitor/derived.js";
import type { Equipment } from "../monitor/equipment.js";
import { table } from "../terminal/table.js";
import type { Findings } from "./findings.js";
import { modbusAlternatives, silenceAdvice } from "./modbus.js";
import { doubtOf, shown } from "./plausibility.js";

export async function probeMeter(
  equipment: Equipment,
  meter: MeterConfig,
  transmitter: TransmitterConfig,
): Promise<Findings> {
  const isModbus = meter.driverName === "modbus";
  const alternatives = async (names: string[]): Promise<string[]> =>
    isModbus ? modbusAlternatives(equipment, meter, transmitter, names) : [];
  let readings: Reading[];
  try {
    readings = (await (await equipment.meter(meter)).read()).map((reading) => inWatts(reading, transmitter));
  } catch (error) {
    if (!(error instanceof DeviceError) || !isModbus) throw error;
    const advice =
      error.kind === "refused"
        ? await alternatives(meter.driver.readings?.(meter.options) ?? [])
        : silenceAdvice(equipment, meter, error);
    return { lines: [`FAILED: ${error.message}`, ...advice], sound: false };
  }

  const doubt = (reading: Reading): string | undefined => doubtOf(reading, readings, transmitter);
  const { licensedPowerW } = transmitter;
  const share = ({ name, value }: Reading): string | undefined =>
    name === "forward_power" && value !== null && licensedPowerW
      ? `${figure((100 * value) / licensedPowerW)} % of licensed power`
      : undefined;
  const rows = readings.map((each) => [
    each.name,
    each.raw ?? "",
    shown(each),
    doubt(each) ?? share(each) ?? each.text ?? "",
  ]);
  const doubtful = readings.filter(doubt).map(({ name }) => name);
  const lines = [table([["Reading", "Raw", "Value", "Note"], ...rows]), ...(await alternatives(doubtful))];
  return { lines, sound: !doubtful.length };
}
