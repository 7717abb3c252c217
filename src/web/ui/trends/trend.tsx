import type { VNode } from "preact";
import { useContext, useState } from "preact/hooks";
import { figure, withMinus } from "../../../base/format.js";
import { labelOf } from "../../../base/labels.js";
import type { Threshold } from "../../../config/limits.js";
import type { History } from "../../api/contract.js";
import { Chart } from "../parts/chart.js";
import { tint } from "../parts/palette.js";
import type { Pen, Point, Range } from "../parts/pen.js";
import { Time, Zone } from "../parts/time.js";
import { valueText } from "../parts/words.js";
import type { Spell } from "./spells.js";

type Series = History["series"][number];

interface Props {
  history: History;
  series: Series;
  limits: readonly Threshold[];
  spells: readonly Spell[];
  whole: Range;
  x: Range;
  onZoom: (x: Range | undefined) => void;
}

const FLAGS = { critical: "M-4 0h8v8h-8z", warning: "M-5 0h10l-5 9z" };
const DOT = "M-1.5 -1.5h3v3h-3z";
const MOST_LIMIT_DISTANCE = 0.6;

const known = (values: readonly (number | null)[]): number[] => values.filter((value) => value !== null);

/** Holds the data, and the limits that are near enough not to flatten it. */
function rangeOf({ min, max }: Series, limits: readonly Threshold[]): Range {
  const data = [...known(min), ...known(max)];
  if (!data.length) return [0, 1];
  const size = Math.max(...data.map(Math.abs));
  const near = limits
    .map(({ value }) => value)
    .filter((limit) => data.some((value) => Math.abs(limit - value) <= size * MOST_LIMIT_DISTANCE));
  const [low, high] = [Math.min(...data, ...near), Math.max(...data, ...near)];
  const room = Math.max((high - low) * 0.15, size * 0.02) || 1;
  return [low - room, high + room];
}

/** The runs of steps that hold data, as indexes. Nothing is drawn across what lies between them. */
function runsOf({ mean }: Series): number[][] {
  const runs: number[][] = [];
  mean.forEach((value, i) => {
    if (value === null) return;
    if (mean[i - 1] === null || i === 0) runs.push([]);
    runs.at(-1)?.push(i);
  });
  return runs;
}

function paint(pen: Pen, { history, series, limits, spells, x }: Props): void {
  const { palette } = pen;
  const point = (values: (number | null)[], i: number): Point => [
    Math.min(x[1], ((history.timeMs[i] ?? 0) + history.stepMs / 2) / 1e3),
    values[i] ?? NaN,
  ];
  // Critical last, so that a warning at the same time does not cover it.
  for (const { severity, from, to } of spells.toSorted((a, b) => b.severity.localeCompare(a.severity))) {
    if (to < x[0] || from > x[1]) continue;
    pen.box([Math.max(from, x[0]), Math.min(to, x[1])], [Infinity, -Infinity], tint(palette[severity], 0.12));
    pen.symbol([Math.max(from, x[0]), Infinity], FLAGS[severity], palette[severity]);
  }
  for (const { value, severity } of limits) {
    pen.line(
      x.map((time) => [time, value]),
      { colour: palette.faint, dash: severity === "critical" ? [8, 3] : [2, 3] },
    );
  }
  for (const run of runsOf(series)) {
    const outline = [...run.map((i) => point(series.max, i)), ...run.toReversed().map((i) => point(series.min, i))];
    const means = run.map((i) => point(series.mean, i));
    pen.area(outline, tint(palette.trace, 0.3));
    if (means.length === 1 && means[0]) {
      pen.line(outline, { colour: palette.trace });
      pen.symbol(means[0], DOT, palette.ink);
    } else pen.line(means, { colour: palette.ink, width: 1.25 });
  }
}

export function Trend(props: Props): VNode {
  const { history, series, limits, spells, whole, x, onZoom } = props;
  const { name, unit } = series;
  const [cursor, setCursor] = useState<number>();
  const text = (value: number): string => valueText(name, value, unit);
  const spread = (lows: number[], highs: number[]): string =>
    lows.length ? `${text(Math.min(...lows))} to ${text(Math.max(...highs))}` : "No data";
  const overall = spread(known(series.min), known(series.max));

  const readout = (at: number): VNode => {
    const i = history.timeMs.findLastIndex((ms) => ms <= at * 1e3);
    const mean = series.mean[i] ?? null;
    const slack = (x[1] - x[0]) / 200;
    const alarms = new Set(
      spells.filter(({ from, to }) => at >= from - slack && at <= to + slack).map(({ label }) => label),
    );
    return (
      <>
        <Time at={history.timeMs[i] ?? at * 1e3} /> ·{" "}
        {mean === null
          ? "No data"
          : `${text(mean)} (${spread(known([series.min[i] ?? null]), known([series.max[i] ?? null]))})`}
        {alarms.size > 0 && ` · Alarm: ${[...alarms].join(", ")}`}
      </>
    );
  };
  return (
    <div class="trend">
      <h3>{labelOf(name)}</h3>
      <p>{cursor === undefined ? overall : readout(cursor)}</p>
      <Chart
        label={`Trend of ${labelOf(name)}: ${overall}`}
        whole={whole}
        x={x}
        y={rangeOf(series, limits)}
        yText={(value) => withMinus(Math.abs(value) >= 1e4 ? `${figure(value / 1e3)}k` : figure(value, 4))}
        time={{ zone: useContext(Zone) }}
        step={Math.max(history.stepMs / 1e3, (x[1] - x[0]) / 60)}
        draw={(pen) => paint(pen, props)}
        onCursor={setCursor}
        onZoom={onZoom}
      />
    </div>
  );
}
