import { splitUnit } from "../../base/quantities.js";
import { TOP_ROWS } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import { amended, type Format, type RawTrace } from "./format.js";
import { readPlain } from "./plain.js";
import { Settings } from "./settings.js";

/** The PSA handhelds write "name: value" rows and then a bare table in MHz. Only the reference level has the unit. */
export const tti: Format = {
  name: "tti-psa",
  matches: (table) => table.find(/^model type\W+psa/i, 0, TOP_ROWS) >= 0,
  read(table, options) {
    const settings = new Settings(table, table.find(/^\W*\d/));
    const stated: Partial<RawTrace> = {
      frequencyUnit: "MHz",
      unit: splitUnit(settings.text(/^ref(erence)? level$/) ?? "")[1] || undefined,
      instrument: excerpt(settings.text(/^model type$/) ?? ""),
      // Its "peak" is a hold, and no detector.
      ...(/peak/i.test(settings.text(/^trace type$/) ?? "") && { detector: "max-hold" }),
    };
    return amended(readPlain(table, options), (trace) => ({ ...trace, ...stated }));
  },
};
