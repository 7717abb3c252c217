/** From a device's number to a Reading. Every meter's points share these keys. */
import { z } from "zod";
import { toDb } from "../src/base/decibels.js";
import { parseQuantity, toWatts } from "../src/base/quantities.js";
import { list, named, number, oneOf, parseNumber, refuse, scalar, section, text } from "../src/base/schema.js";
import type { Reading } from "./contract.js";

const calibration = section({
  /** What the point gave, after `scale` and `offset`, while the true value was `reading`. */
  input: scalar(parseNumber, "a number other than 0", (input) => input !== 0),
  reading: scalar(parseQuantity, "the true value at that input, such as 500 W or 100 %", ({ value, unit }) =>
    Boolean(toWatts(value, unit) ?? value),
  ),
  law: oneOf(["linear", "square"]),
});

export const scalingKeys = {
  scale: scalar(parseNumber, "a number other than 0", (scale) => scale !== 0).optional(),
  offset: number.optional(),
  unit: text.optional(),
  /** Numbers that mean "no value", as the device sends them. */
  noValue: list(number).optional(),
  calibration: calibration.optional(),
  /** The reading for each code of a status point. Any other code is unknown. */
  states: z.record(z.string(), number).optional(),
};

/** For points that may come as text. */
export const textKeys = {
  ...scalingKeys,
  /** The reading for each word that the device sends in place of a number. */
  words: z.record(z.string(), number).optional(),
};

export type Scaling = z.output<z.ZodObject<typeof textKeys>>;

const USUAL_UNITS = new Map(Object.entries({ forward_power: "W", reflected_power: "W", temperature: "C" }));

/** The readings that are the transmitter's power, and so always in watts. */
export const POWER_READINGS = ["forward_power", "reflected_power", "erp"];

/** dBm, dBW or dBk. */
export function isPowerLevel(unit: string): boolean {
  return /^db/i.test(unit) && toWatts(0, unit) !== undefined;
}

interface Conversion {
  unit: string;
  convert: (value: number) => number;
}

/** Power comes out in W, temperature in C, and anything else as it is. */
export function conversionFrom(unit: string): Conversion {
  if (toWatts(1, unit) !== undefined && unit !== "W") {
    return { unit: "W", convert: (value) => toWatts(value, unit) as number };
  }
  const scale = /^(?:[°º]|deg(?:rees?|s|\.)?)? ?(c|f|cel[sc]ius|centigrade|fahrenheit)$/i
    .exec(unit)?.[1]?.[0]
    ?.toUpperCase();
  if (scale === "F") return { unit: "C", convert: (value) => (value - 32) / 1.8 };
  return { unit: scale ?? (/^per ?cent$/i.test(unit) ? "%" : unit), convert: (value) => value };
}

/** The unit of a point's values before they are converted. */
export function unitOf(name: string, point: Scaling): string {
  return point.calibration?.reading.unit || (point.unit ?? USUAL_UNITS.get(name) ?? "");
}

/** A meter's `points`: at least one, each in a unit that suits its name. */
export function pointsOf<S extends z.ZodType<Scaling>>(point: S): z.ZodType<Record<string, z.output<S>>> {
  return named(point).transform((points, context) => {
    const entries = Object.entries<Scaling>(points);
    if (!entries.length) refuse(context, 'Give at least one point, or name a "profile" in this meter.');
    for (const [name, each] of entries) {
      const given = unitOf(name, each);
      const { unit } = conversionFrom(given);
      const usual = USUAL_UNITS.get(name);
      if (usual && unit !== usual && !(usual === "W" && unit === "%")) {
        const units = usual === "W" ? "W, kW, mW, dBm or %" : "C or F";
        refuse(context, `"${given}" is no unit for ${name}. Give ${units}.`, [name, "unit"]);
      }
      if (Object.keys(each.states ?? {}).length && (each.scale ?? each.offset ?? each.calibration) !== undefined) {
        refuse(context, 'A point with "states" takes no scale, offset or calibration.', [name, "states"]);
      }
    }
    return points;
  });
}

/** One point's arithmetic, worked out once. */
export class Scaler {
  /** Of its readings. */
  readonly unit: string;
  private readonly convert: (value: number) => number;
  private readonly rising: boolean;

  constructor(
    readonly name: string,
    readonly point: Scaling,
  ) {
    const { scale = 1, offset = 0, calibration } = point;
    const given = unitOf(name, point);
    const { unit, convert } = conversionFrom(given);
    // Dividing by 10 gives 0.3 where multiplying by 0.1 gives 0.30000000000000004.
    const divisor = 1 / scale;
    const input = Number.isInteger(divisor)
      ? (value: number): number => value / divisor + offset
      : (value: number): number => value * scale + offset;
    this.unit = unit;
    this.convert = (value) => convert(input(value));
    if (calibration) {
      const { value: known } = calibration.reading;
      const law = (value: number): number => {
        const ratio = input(value) / calibration.input;
        return calibration.law === "square" ? ratio * Math.abs(ratio) : ratio;
      };
      // The law holds for watts, not for decibels.
      this.convert = unit === "W" ? (value) => convert(known) * law(value) : (value) => convert(known * law(value));
    }
    // A receive level is thought of, and given limits, in decibels.
    if (isPowerLevel(given) && !POWER_READINGS.includes(name)) {
      const watts = this.convert;
      this.unit = given;
      this.convert = calibration ? (value) => toDb(watts(value) / convert(0)) : input;
    }
    this.rising = scale * (calibration ? calibration.input * Math.sign(convert(calibration.reading.value)) : 1) > 0;
  }

  reading(sent: number, quality: "good" | "below" | "above" = "good"): Reading {
    const { name, unit, point } = this;
    if (point.noValue?.includes(sent)) return this.noValue();
    if (point.states) return this.state(String(sent));
    const value = this.convert(sent);
    if (!Number.isFinite(value + sent)) return this.unknown(`The device sent ${sent}, which is no usable number.`);
    if (quality === "good" || this.rising) return { name, unit, quality, value };
    return { name, unit, quality: quality === "below" ? "above" : "below", value };
  }

  state(code: string): Reading {
    const { name, unit, point } = this;
    const value = point.states && Object.hasOwn(point.states, code) ? point.states[code] : undefined;
    if (value === undefined)
      return this.unknown(`The device sent ${code.slice(0, 80)}, which is not among the point's states.`);
    return { name, unit, quality: "good", value };
  }

  noValue(): Reading {
    return this.unknown("The device says that it has no value.");
  }

  unknown(text: string): Reading {
    return { name: this.name, unit: this.unit, quality: "unknown", value: null, text };
  }
}
