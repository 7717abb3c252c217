/** Shure Wireless Workbench 6's scan: XML, with a list of frequencies and a data set for each sweep of each range. */
import { type Document, type Named, type RawTrace, requireFewBlocks, requireWithinLimit } from "./format.js";
import { numberIn, startOf, textOf } from "./scanning.js";
import { sweepsFrom } from "./sweeps.js";
import { hzPer } from "./units.js";

function attributeOf(tag: string, name: string): string | undefined {
  return new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`, "i").exec(tag)?.[1];
}

/** The numbers in a stretch's <f> or <v> elements. */
function numbersIn(stretch: string, file: Named): number[] {
  const numbers = [];
  for (const [, text = ""] of stretch.matchAll(/<[fv]\s*(?:\/>|>([^<]{0,80})<)/g)) {
    numbers.push(numberIn(text));
    requireWithinLimit(numbers.length, file);
  }
  return numbers;
}

export const sdb2: Document = {
  name: "shure-sdb2",
  matches: (bytes) => /^\s*</.test(startOf(bytes)) && startOf(bytes).includes("<scan_data_source"),
  read(bytes, file) {
    const text = textOf(bytes);
    const tags = [];
    for (const tag of text.matchAll(/<(freq_set|data_set)\b[^<>]{0,2000}>/g)) requireFewBlocks(tags.push(tag), file);
    const stretches = tags.map(({ 0: tag, 1: kind, index }, i, all) => ({
      tag,
      kind,
      body: text.slice(index, all[i + 1]?.index),
    }));
    const top = text.slice(0, tags[0]?.index);
    const noData = numberIn(attributeOf(top, "no_data_value"));
    const notes = text.includes("</data_sets>") ? [] : ["The file has no closing tag, so it may have been cut short."];

    // A scan of several ranges has a data set for each, so the Nth time that a range comes, it is of the Nth sweep.
    const sweeps: (() => RawTrace)[][] = [];
    const seen = new Map<string, number>();
    let listed = stretches.find(({ kind }) => kind === "freq_set");
    for (const stretch of stretches) {
      if (stretch.kind === "freq_set") listed = stretch;
      if (stretch.kind !== "data_set") continue;
      const { tag, body } = stretch;
      const list = listed?.body ?? "";
      const stated = (name: string): number => numberIn(attributeOf(tag, name));
      const range = `${stated("start_freq")} ${stated("stop_freq")}`;
      const nth = seen.get(range) ?? 0;
      seen.set(range, nth + 1);
      (sweeps[nth] ??= []).push(() => {
        const values = numbersIn(body, file);
        const [start, stop, step] = [stated("start_freq"), stated("stop_freq"), stated("step_freq")];
        const all = numbersIn(list, file);
        const own = all.length === values.length ? all : all.filter((each) => !(each < start || each > stop));
        const frequencies = own.length >= values.length ? own : values.map((_, i) => start + i * step);
        const frequencyUnit = attributeOf(tag, "freq_units") ?? "kHz";
        return {
          frequencies: frequencies.slice(0, values.length),
          levels: values.map((value) => (value === noData ? NaN : value / (stated("scale_factor") || 1))),
          frequencyUnit,
          unit: attributeOf(tag, "ampl_units") ?? "dBm",
          rbwHz: stated("res_bandwidth") * (hzPer(frequencyUnit) ?? NaN),
          declaredPoints: frequencies.length,
          notes,
        };
      });
    }
    return sweepsFrom(sweeps, file);
  },
};
