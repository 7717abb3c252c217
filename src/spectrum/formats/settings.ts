/** The "name, value, unit" rows of a file's header. */
import type { Detector } from "../../../drivers/contract.js";
import { splitUnit } from "../../base/quantities.js";
import { plainName, type Table } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import type { RawTrace } from "./format.js";
import { hzPer, unitIn } from "./units.js";

const MOST_ROWS = 1000;
const MOST_CHARS = 500;

const DETECTORS: [RegExp, Detector][] = [
  [/max\w*[ _-]?hold/i, "max-hold"],
  [/min\w*[ _-]?(hold|peak)|neg|-peak$|minus/i, "negative-peak"],
  [/peak|pk|^pos|^qp|^max/i, "peak"],
  [/rms/i, "rms"],
  [/samp/i, "sample"],
  [/^norm|rosenfell/i, "normal"],
  [/aver|avg|^av$/i, "average"],
];

export function detectorNamed(text: string | undefined): Detector | undefined {
  return DETECTORS.find(([pattern]) => pattern.test(text ?? ""))?.[1];
}

/** A trace that holds its highest or lowest readings is biased, whatever its detector. */
export function holdNamed(text: string | undefined): Detector | undefined {
  if (/(?:^|[^a-z])max/i.test(text ?? "")) return "max-hold";
  return /(?:^|[^a-z])min(?!ute)/i.test(text ?? "") ? "negative-peak" : undefined;
}

export class Settings {
  /** Nearest to the data first, so that a trace's own settings come before those of the trace ahead of it. */
  private readonly rows: { names: string[]; words: string[] }[] = [];

  constructor(
    private readonly table: Table,
    beforeRow: number,
    fromRow = 0,
  ) {
    for (let row = beforeRow - 1; row >= fromRow && this.rows.length < MOST_ROWS; row--) {
      const text = table.text(row);
      if (text.length > MOST_CHARS || /^[\s"]*[-+]?\d/.test(text)) continue;
      const cells = table.separator === " " ? text.split(/,(?!\d)|(?<!\d),|[;"\t]|\s\s/) : table.cells(row);
      const words = cells.flatMap((cell) => cell.split(/[:=;]|(?<=[a-z)\]])\s+(?=\d)/i)).map((word) => word.trim());
      const filled = words.filter(Boolean);
      this.rows.push({ words: filled, names: filled.map((word) => plainName(word.replace(/\s?[([].*/, ""))) });
    }
  }

  /** A setting's value; or its nth, where it lists one for each trace. Names are matched in lower case. */
  text(name: RegExp, nth = 0): string | undefined {
    const words = this.wordsFrom(name);
    return words[1 + nth] ?? words[1];
  }

  number(name: RegExp): number | undefined {
    return this.table.number(splitUnit(this.text(name) ?? "")[0]);
  }

  hz(name: RegExp, bareUnit = "Hz"): number | undefined {
    const [label = "", value = "", next] = this.wordsFrom(name);
    const [digits, suffix] = splitUnit(value);
    const [glued = ""] = suffix.split(" ");
    const factor = suffix
      ? (hzPer(glued) ?? hzPer(`${glued}hz`))
      : (hzPer(next) ?? hzPer(unitIn(label, hzPer) ?? bareUnit));
    const hz = (this.table.number(digits) ?? NaN) * (factor ?? NaN);
    return Number.isFinite(hz) ? Number(hz.toPrecision(12)) : undefined;
  }

  /** What most makers state, under the names that they give it. */
  usual(nth = 0): Partial<RawTrace> {
    const model = this.text(/^(model|\d*machine module|instrument)$/);
    return {
      rbwHz: this.hz(/^(rbw|res(olution|\.)? ?(bw|bandwidth))( [km]?hz)?$/),
      unit: this.text(/^(y[ -]?(axis )?|level |amplitude )?units?$/),
      frequencyUnit: this.text(/^(x[ -]?(axis )?|freq(uency)? )units?$/),
      detector:
        holdNamed(this.text(/^trace (type|mode)$/, nth)) ??
        detectorNamed(this.text(/^(trace )?(detector|detection|det)( type| mode)?$/, nth)),
      attenuationDb: this.number(/^(rf |input )?att(en|enuation|enuator)?$/),
      instrument: model && excerpt(model),
      declaredPoints: this.number(/^((number of|num|sweep|data) |number)?points$/),
    };
  }

  private wordsFrom(name: RegExp): string[] {
    for (const { names, words } of this.rows) {
      const at = names.findIndex((candidate) => name.test(candidate));
      if (at >= 0 && at < words.length - 1) return words.slice(at);
    }
    return [];
  }
}

export const CODED_DETECTOR =
  "The file gives its detector as a code whose meaning is not known. A peak detector cannot prove the mask: " +
  "check the instrument, and give --detector.";
