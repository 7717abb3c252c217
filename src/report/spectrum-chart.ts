/** A judged trace against its mask. */
import { lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import type { Band } from "../spectrum/assessment.js";
import type { Plot } from "../spectrum/plot.js";
import { boxPath, boxSample, chart, FULL_WIDTH, key, line, lineSample, numberAxis, shape, tenth } from "./chart.js";
import { type Html, markup } from "./html.js";

/** A deep null in one point must not squash the rest. */
const MOST_RANGE_DB = 150;
/** Past this many bands, the marks of those that pass would hide the trace. */
const MOST_MARKS = 120;

const disc = (x: number, y: number, r: number): string =>
  `M${tenth(x - r)} ${y}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;

const diamond = (x: number, y: number): string => `M${x} ${tenth(y - 3.5)}l3.5 3.5l-3.5 3.5l-3.5 -3.5z`;
const markOf = ({ state, source }: Band): string =>
  state === "pass" && source === "before-filter" ? "estimated" : state;

const MARKS: [mark: string, label: string, path: (x: number, y: number) => string][] = [
  ["pass", "Band passes", (x, y) => disc(x, y, 2.25)],
  ["estimated", "Band passes, as estimated", diamond],
  ["unresolved", "Band unresolved", (x, y) => disc(x, y, 2.75)],
  ["fail", "Band fails", (x, y) => `M${tenth(x - 3.5)} ${tenth(y - 3.5)}l7 7m0 -7l-7 7`],
];

export function spectrumChart(plot: Plot, height: number, width = FULL_WIDTH): Html {
  const { trace, maskLine, floor, assessment } = plot;
  const isCrowded = assessment.bands.length > MOST_MARKS;
  const bands = assessment.bands.filter(
    ({ attenuationDb, state }) => Number.isFinite(attenuationDb) && !(isCrowded && state === "pass"),
  );
  const estimatesDb = bands.filter(({ source }) => source === "before-filter").map((band) => -band.attenuationDb);
  const levels = [...trace.levelDb, ...maskLine.levelDb, ...estimatesDb].filter((db) => db !== null);
  const highDb = levels.length ? Math.max(...levels) + 1 : 0;
  const lowDb = Math.max(Math.min(highDb - 10, ...levels) - 1, highDb - MOST_RANGE_DB);
  const [startHz, stopHz] = [trace.frequencyHz[0] ?? plot.lowerEdgeHz, trace.frequencyHz.at(-1) ?? plot.upperEdgeHz];
  const wide = width === FULL_WIDTH;
  const onMask = wide && height > 280 ? "dB relative to channel power, in 500 kHz" : "dBc in 500 kHz";
  const unit = plot.scale === "mask" ? onMask : `Level, ${plot.settings.unit ?? "dB"}`;
  return chart({
    description: `The spectrum of channel ${assessment.channel} against the ${assessment.mask} mask`,
    width,
    height,
    across: numberAxis(startHz / 1e6, stopHz / 1e6, "Frequency, MHz", wide ? 14 : 8, false),
    up: numberAxis(lowDb, highDb, unit, Math.round(height / 27)),
    behind(x, y) {
      const column = (style: string, channel: number): Html => {
        const [left, right] = [x(lowerEdgeHz(channel) / 1e6), x(upperEdgeHz(channel) / 1e6)];
        const name = `Channel ${channel}${style === "excluded" ? ", excluded" : ""}`;
        const label = markup`<text x="${tenth((left + right) / 2)}" y="${y(-Infinity) - 5}" text-anchor="middle">${name}</text>`;
        return markup`${shape(style, boxPath(left, right, y(Infinity), y(-Infinity)))}${right - left > 5 * name.length && label}`;
      };
      return [
        column("channel", assessment.channel),
        assessment.excludedChannels.map((each) => column("excluded", each)),
      ];
    },
    draw(xMhz, y) {
      const x = (hz: number): number => xMhz(hz / 1e6);
      const marks = MARKS.map(([state, , path]) => {
        const marked = bands.filter((band) => markOf(band) === state);
        return shape(`band-${state}`, marked.map((band) => path(x(band.centreHz), y(-band.attenuationDb))).join(""));
      });
      return [
        line("trace", trace.frequencyHz, trace.levelDb, x, y),
        line("floor", floor.frequencyHz, floor.levelDb, x, y),
        line("limit", maskLine.frequencyHz, maskLine.levelDb, x, y),
        marks,
      ];
    },
  });
}

/** Of what these plots hold. */
export function spectrumKey(plots: readonly Plot[]): Html {
  const holds = (state: string): boolean =>
    plots.some(({ assessment }) => assessment.bands.some((band) => markOf(band) === state));
  return key([
    [lineSample("trace"), "Trace"],
    plots.some(({ scale }) => scale === "mask") && [lineSample("limit"), "Mask"],
    [lineSample("floor"), "Floor"],
    ...MARKS.map(([state, label, path]) => holds(state) && ([shape(`band-${state}`, path(14, 5)), label] as const)),
    holds("excluded") && [boxSample("excluded"), "Excluded"],
  ]);
}
