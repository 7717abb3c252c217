import { DeviceError, type Meter, type Reading } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { type Ask, Bus, type Framing } from "./bus.js";
import type { Answer } from "./codec.js";
import { concernsAddresses, refusalText } from "./exceptions.js";
import { holdsBits, type ModbusOptions } from "./options.js";
import { type Block, type Field, halve, planBlocks, type Span } from "./plan.js";

/** SunSpec's range. Its -32768 means that there is no value. */
const LARGEST_EXPONENT = 10;

type Words = Exclude<Answer, number>;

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
    const framing = options.framing ?? (link.kind === "serial" ? "rtu" : "tcp");
    this.framing = framing === "tcp" && !options.checkTransactionId ? "tcp-without-ids" : framing;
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
      const before = block.scaledApart.length ? await exponentsOf(block, ask) : undefined;
      const answer = await ask(block);
      if (typeof answer !== "number") {
        this.unpack(block, answer, readings, before && unchanged(before, await exponentsOf(block, ask)));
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

  private unpack(block: Block, data: Words, readings: Reading[], apart: Exponents | undefined): void {
    for (const field of block.fields) {
      const { exponent, value } = field;
      const at = value.start - block.start;
      const power = exponent && (apart?.get(field) ?? exponent.decode(data, exponent.start - block.start));
      const reading = readingOf(field, field.decode(data, at), power);
      if (this.context.wantsRaw) {
        const hex = (word: number | boolean): string => Number(word).toString(16).toUpperCase();
        const words = data
          .slice(at, at + value.size)
          .map((word) => hex(word).padStart(holdsBits(block.table) ? 1 : 4, "0"));
        reading.raw = words.join(" ") + (typeof power === "number" ? ` × 10^${power}` : "");
      }
      readings[field.index] = reading;
    }
  }
}

/** Each field's power of ten, or why it has none. */
type Exponents = Map<Field, number | string>;

async function exponentsOf({ scaledApart }: Block, ask: Ask): Promise<Exponents> {
  const answers = new Map<string, Answer>();
  const exponents: Exponents = new Map();
  for (const field of scaledApart) {
    const exponent = field.exponent as Span & Pick<Field, "decode">;
    const key = `${exponent.table} ${exponent.start}`;
    const answer = answers.get(key) ?? (await ask(exponent));
    answers.set(key, answer);
    exponents.set(
      field,
      typeof answer === "number" ? refusalText(exponent, answer) : (exponent.decode(answer, 0) ?? NaN),
    );
  }
  return exponents;
}

/** A scale that is read apart from its value holds only if it is the same before and after. */
function unchanged(before: Exponents, after: Exponents): Exponents {
  const changed = "Its scale register changed while it was being read.";
  return new Map([...after].map(([field, power]) => [field, power === before.get(field) ? power : changed]));
}

function readingOf({ scaler, isBcd }: Field, value: number | undefined, power: number | string = 0): Reading {
  if (value === undefined) return scaler.noValue();
  if (isBcd && Number.isNaN(value)) return scaler.unknown("The device sent a digit over 9, which is not BCD.");
  if (typeof power === "string") return scaler.unknown(power);
  if (!(Math.abs(power) <= LARGEST_EXPONENT))
    return scaler.unknown(`Its scale register holds ${power}, which is no power of ten.`);
  // Dividing by 10 gives 0.3 where multiplying by 0.1 does not.
  return scaler.reading(power < 0 ? value / 10 ** -power : value * 10 ** power);
}
