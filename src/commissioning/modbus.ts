/** The usual mistakes in a register map, tried on the device itself. Like every request of ours, these only read. */
import { DeviceError, type Reading } from "../../drivers/contract.js";
import { fromManual } from "../../drivers/modbus/numbering.js";
import type { ModbusOptions, ModbusPoint } from "../../drivers/modbus/options.js";
import { ORDERS, type ValueType } from "../../drivers/modbus/values.js";
import type { MeterConfig } from "../config/device.js";
import type { TransmitterConfig } from "../config/transmitter.js";
import { inWatts } from "../monitor/derived.js";
import type { Equipment } from "../monitor/equipment.js";
import { table } from "../terminal/table.js";
import { absurdity, shown } from "./plausibility.js";

const MOST_POINTS = 6;
const OTHER_TABLES = { coil: "discrete", discrete: "coil", holding: "input", input: "holding" } as const;

interface Alternative {
  /** As it would be written in the config. */
  keys: string;
  change: Partial<ModbusPoint>;
  hint?: string;
}

function alternativesTo(point: ModbusPoint, { order }: ModbusOptions): Alternative[] {
  const { table, start, size, type } = point;
  const at = (change: Pick<ModbusPoint, "table" | "start">, hint: string): Alternative[] =>
    change.start >= 0 && change.start + size <= 0x10000
      ? [{ keys: `${change.table}: ${change.start}`, change, hint }]
      : [];
  const isRegister = table === "holding" || table === "input";
  const swaps = size > 1 ? ORDERS : (["ABCD", "BADC"] as const);
  const types: ValueType[] = size === 2 ? ["uint32", "int32", "float32"] : size === 1 ? ["uint16", "int16"] : [];
  const formats = [
    ...swaps
      .filter((each) => each !== (point.order ?? order))
      .map((each) => ({ keys: `order: ${each}`, change: { order: each } })),
    ...types.filter((each) => each !== type).map((each) => ({ keys: `type: ${each}`, change: { type: each } })),
  ];
  const manual = fromManual(start);
  return [
    ...(isRegister ? formats : []),
    ...(manual && (manual.table !== "discrete") === isRegister
      ? at(manual, "the manual's number, made zero-based")
      : []),
    ...at({ table, start: start - 1 }, "off by one: manuals often count from 1"),
    ...at({ table, start: start + 1 }, "off by one"),
    ...at({ table: OTHER_TABLES[table], start }, "the other table"),
  ];
}

/** What each doubtful point would read if one of its keys were different. */
export async function modbusAlternatives(
  equipment: Equipment,
  meter: MeterConfig,
  transmitter: TransmitterConfig,
  names: string[],
): Promise<string[]> {
  const options = meter.options as ModbusOptions;
  const read = async (name: string, point: ModbusPoint): Promise<Reading | undefined> => {
    try {
      const [reading] = await (
        await equipment.meter({ ...meter, options: { ...options, points: { [name]: point } } })
      ).read();
      return reading && inWatts(reading, transmitter);
    } catch (error) {
      if (error instanceof DeviceError && error.kind === "refused") return undefined;
      throw error;
    }
  };
  const lines: string[] = [];
  for (const name of names.slice(0, MOST_POINTS)) {
    const point = options.points[name] as ModbusPoint;
    const rows: string[][] = [];
    let silent = false;
    try {
      for (const { keys, change, hint } of alternativesTo(point, options)) {
        const reading = await read(name, { ...point, ...change });
        if (!reading) continue;
        const plausible = reading.value !== null && !absurdity(reading, transmitter);
        rows.push([
          `  ${keys}`,
          reading.raw ?? "",
          shown(reading),
          plausible ? `<- plausible${hint ? ` (${hint})` : ""}` : "",
        ]);
      }
    } catch (error) {
      if (!(error instanceof DeviceError)) throw error;
      silent = true;
    }
    if (rows.length) lines.push("", `${name} would read, with:`, table(rows));
    else if (!silent) lines.push("", `${name}: the addresses beside it are refused too. Check the register map.`);
    // Some devices ignore a bad address, and each further try would cost a quarantine.
    if (silent) return [...lines, "", "The device stopped answering, so nothing more was tried."];
  }
  return lines;
}

export function silenceAdvice(equipment: Equipment, meter: MeterConfig, error: DeviceError): string[] {
  const link = equipment.links.get(meter.link ?? "");
  if (!link || error.kind !== "timeout" || error.message.includes("exception")) return [];
  const { unit, framing } = meter.options as ModbusOptions;
  if (link.kind === "serial" || framing === "rtu") {
    const { baud, parity } = link.options;
    const line =
      link.kind === "serial" ? `${baud} baud with parity ${parity}` : "the serial server's baud rate and parity";
    const other = link.kind === "serial" ? "" : ' A Modbus TCP gateway needs "framing: tcp".';
    return [`Check that the device is unit ${unit} and set to ${line}, and try swapping the A and B wires.${other}`];
  }
  return [`Check that the device is unit ${unit}. A serial server that passes bytes through needs "framing: rtu".`];
}
