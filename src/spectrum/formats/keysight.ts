import { type Table, TOP_ROWS } from "../../base/table.js";
import { excerpt } from "../../base/text.js";
import { amended, type Contents, type Format, type RawTrace, type ReadOptions } from "./format.js";
import { readPlain } from "./plain.js";
import { DATA_MARKER, levelColumns, readPoints, sections } from "./points.js";
import { holdNamed, Settings } from "./settings.js";
import { siglent } from "./siglent.js";

/** A Gaussian filter's noise bandwidth over its 6 dB width. */
const EMI_NOISE_BANDWIDTH = 0.7527;
const MODE = /^(swept sa|emi:fscan)\b/i;

export const xSeries: Format = {
  name: "keysight-xseries",
  matches: (table) => table.find(MODE, 0, TOP_ROWS) >= 0,
  read: (table) => ({
    traces: sections(table, DATA_MARKER)
      // An EMI scan names its trace and detector under the marker.
      .map(({ from, to }) => ({ from: Math.max(from, table.find(/^[-+\d]/, from, to)), to }))
      .flatMap(({ from, to }) =>
        levelColumns(table, from).map((columns, nth) => (): RawTrace => {
          const settings = new Settings(table, from);
          const usual = settings.usual(nth);
          const inPower = /rms|^power/i.test(settings.text(/^average type$/) ?? "");
          const model = table.cells(table.find(MODE) + 1)[1];
          return {
            ...usual,
            detector: usual.detector === "average" && inPower ? "rms" : usual.detector,
            noiseBandwidthHz:
              settings.number(/^rbw filter bw$/) === 6 ? EMI_NOISE_BANDWIDTH * (usual.rbwHz ?? 0) : undefined,
            instrument: model && excerpt(model),
            ...readPoints(table, from, to, columns),
          };
        }),
      ),
  }),
};

/** A plain table under a padded header. The N9320B writes the same header, and numbers its rows. */
export const esa: Format = {
  name: "keysight-esa",
  matches: (table) => table.find(/^num points:/i, 0, TOP_ROWS) >= 0 && table.find(/^model:\W*n93/i, 0, TOP_ROWS) < 0,
  read: readPlain,
};

export const n9300: Format = {
  name: "keysight-n9300",
  matches: (table) => table.find(/^(trace data:\s*\(unit|model:\W*n93)/i, 0, TOP_ROWS) >= 0,
  read(table: Table, options: ReadOptions): Contents {
    const unit = /unit:([^)]*)\)/i.exec(table.text(table.find(/^trace data:/i, 0, TOP_ROWS)).slice(0, 80))?.[1];
    return amended(readPlain(table, options), (trace) => ({ ...trace, ...(unit && { unit }) }));
  },
};

/** The N934xC's layout is the one that Siglent uses. Fetched over SCPI, it keeps the block's length at its start. */
export const n9300c: Format = {
  ...siglent,
  name: n9300.name,
  matches: (table) => table.find(/^(#\d+)?machine module\W+n93/i, 0, TOP_ROWS) >= 0,
};

export const fieldFox: Format = {
  name: "keysight-fieldfox",
  matches: (table) => table.find(/^!\s*filetype\s+csv/i, 0, TOP_ROWS) >= 0,
  read(table) {
    let headerRow = 0;
    const traces = sections(table, /^begin\b/i, /^end\b/i).flatMap(({ from, to }) => {
      const [top, closed] = [headerRow, to < table.length];
      headerRow = to;
      const stated = (name: RegExp): string | undefined =>
        table
          .cells(table.find(name, top, from))
          .join(" ")
          .replace(name, "")
          .trim()
          .split(/[\s,]/)[0] || undefined;
      const names = table.cells(table.find(/^!\s*data\s+freq/i, top, from));
      return levelColumns(table, from).map((columns) => (): RawTrace => {
        const name = names[columns.level] ?? "";
        const points = readPoints(table, from, to, columns);
        if (!closed) points.notes?.push("The file has no END line, so it may have been cut short.");
        return {
          rbwHz: new Settings(table, from).usual().rbwHz,
          frequencyUnit: stated(/^!\s*freq unit/i),
          unit: stated(/^!\s*data unit/i),
          detector: holdNamed(name),
          parameter: /^s\d\d/i.exec(name)?.[0].toUpperCase(),
          instrument: excerpt(stated(/^!\s*model/i) ?? "FieldFox"),
          ...points,
          ...(/blank/i.test(name) && { levels: points.levels.fill(NaN) }),
        };
      });
    });
    return { traces };
  },
};
