import { DeviceError, type Meter, type Reading } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { type Ask, Bus, type Framing } from "./bus.js";
import { concernsAddresses, refusalText } from "./exceptions.js";
import { holdsBits, type ModbusOptions } from "./options.js";
import { type Block, halve, planBlocks } from "./plan.js";

export class ModbusMeter implements Meter {
  private readonly bus: Bus;
  private readonly framing: Framing;
  private readonly planned: readonly Block[];
  /** As planned, but split around the holes that the device's map turned out to have. */
  private blocks: readonly Block[];

  constructor(
    private readonly options: ModbusOptions,
    private readonly context: DriverContext,
  ) {
    const link = context.link();
    this.bus = Bus.of(link, context.clock);
    this.framing = options.framing ?? (link.kind === "serial" ? "rtu" : "tcp");
    this.blocks = this.planned = planBlocks(options);
  }

  read(): Promise<Reading[]> {
    return this.bus.poll(this.options.unit, this.framing, this.context.signal, (ask) => this.readBlocks(ask));
  }

  private async readBlocks(ask: Ask): Promise<Reading[]> {
    const readings: Reading[] = [];
    let readable = false;
    let firstRefusal: string | undefined;
    for (let i = 0; i < this.blocks.length; i++) {
      const block = this.blocks[i] as Block;
      const answer = await ask(block);
      if (typeof answer !== "number") {
        this.unpack(block, answer, readings);
        readable = true;
        continue;
      }
      const halves = concernsAddresses(answer) && halve(block);
      if (halves) {
        this.blocks = this.blocks.toSpliced(i--, 1, ...halves);
        continue;
      }
      const text = refusalText(block, answer);
      firstRefusal ??= text;
      for (const field of block.fields) readings[field.index] = field.scaler.unknown(text);
    }
    if (readable) return readings;
    // A device that refuses everything, as some do while they start, has shown nothing about its map.
    this.blocks = this.planned;
    throw new DeviceError("refused", `Unit ${this.options.unit}: ${String(firstRefusal)}`);
  }

  private unpack(block: Block, data: readonly (number | boolean)[], readings: Reading[]): void {
    for (const { start, size, index, decode, scaler } of block.fields) {
      const at = start - block.start;
      const value = decode(data, at);
      const reading = value === undefined ? scaler.noValue() : scaler.reading(value);
      if (this.context.wantsRaw) {
        const hex = (word: number | boolean): string => Number(word).toString(16).toUpperCase();
        const words = data.slice(at, at + size).map((word) => hex(word).padStart(holdsBits(block.table) ? 1 : 4, "0"));
        reading.raw = words.join(" ");
      }
      readings[index] = reading;
    }
  }
}
