import type { Band } from "../../../spectrum/assessment.js";
import { allBands } from "../../../spectrum/bands.js";
import type { Plot } from "../../api/contract.js";
import { tint } from "../parts/palette.js";
import type { Pen, Point, Range } from "../parts/pen.js";
import { marginText } from "../parts/words.js";
import { isEstimated } from "./bands.js";
import { pointsOf, runsOf, spanOf } from "./geometry.js";

const FULL_HEIGHT: Range = [Infinity, -Infinity];
const POINTER_DOWN = "M0 -4l-5 -9h10z";
const DIAMOND = "M0 -4.5l4.5 4.5 -4.5 4.5 -4.5 -4.5z";
const CROSS = "M-4 -3l1 -1 3 3 3 -3 1 1 -3 3 3 3 -1 1 -3 -3 -3 3 -1 -1 3 -3z";

const middleOf = ([from, to]: Range): number => (from + to) / 2;

/** Shades what the mask forbids, on each side of the channel. */
function paintForbidden(pen: Pen, plot: Plot): void {
  const points = pointsOf(plot.maskLine);
  const gap = points.findIndex(([, db]) => Number.isNaN(db));
  for (const side of [points.slice(0, gap), points.slice(gap + 1)]) {
    const [first, last] = [side[0], side.at(-1)];
    if (first && last) pen.area([...side, [last[0], Infinity], [first[0], Infinity]], tint(pen.palette.soft, 0.07));
  }
}

function paintStates(pen: Pen, bands: readonly Band[]): void {
  const { critical, warning, faint, trace } = pen.palette;
  for (const run of runsOf(bands.filter(isEstimated))) pen.box(run, FULL_HEIGHT, tint(trace, 0.07));
  for (const run of runsOf(bands, "fail")) pen.box(run, FULL_HEIGHT, tint(critical, 0.09));
  for (const run of runsOf(bands, "unresolved")) pen.hatch(run, tint(warning, 0.45));
  for (const run of runsOf(bands, "excluded")) pen.hatch(run, tint(faint, 0.45), true);
}

/** A bar at the band's level, and a stem from there to its limit: the margin, made visible. */
function paintBand(pen: Pen, band: Band): void {
  if (!Number.isFinite(band.attenuationDb)) return;
  const { ink, critical, warning, faint } = pen.palette;
  const colour = { pass: ink, fail: critical, unresolved: warning, excluded: faint }[band.state];
  const [from, to] = spanOf(band);
  const inset = (to - from) * 0.07;
  const bar: Range = [from + inset, to - inset];
  const level = -band.attenuationDb;
  if (band.state === "fail") pen.box(bar, [level, -band.limitDb], tint(critical, 0.45));
  if (band.state === "pass")
    pen.line(
      [level, -band.limitDb].map((db) => [middleOf(bar), db]),
      { colour: tint(faint, 0.55) },
    );
  const ends = bar.map((mhz): Point => [mhz, level]);
  if (isEstimated(band)) pen.symbol([middleOf(bar), level], DIAMOND, colour);
  else pen.line(ends, { colour, width: band.state === "fail" ? 3 : 2, dash: band.nearFloor ? [2, 2] : [] });
  if (band.state === "fail") pen.symbol([middleOf(bar), (level - band.limitDb) / 2], CROSS, critical);
}

function paintLabels(pen: Pen, plot: Plot): void {
  const { bands, worst, marginIsLowerBound, channel } = plot.assessment;
  const { ink, soft, critical, warning } = pen.palette;
  pen.label([middleOf([plot.lowerEdgeHz, plot.upperEdgeHz]) / 1e6, -Infinity], `Channel ${channel}`, soft, -12);
  for (const run of runsOf(bands, "excluded")) pen.label([middleOf(run), Infinity], "Excluded", soft, 12);
  // A single band is too narrow for a word; the key and the readout name it.
  for (const run of runsOf(bands, "unresolved").filter(([from, to]) => to - from > 2)) {
    pen.label([middleOf(run), Infinity], "Unresolved", warning, 12);
  }
  for (const run of runsOf(bands.filter(isEstimated)).filter(([from, to]) => to - from > 2)) {
    pen.label([middleOf(run), Infinity], "Estimated", soft, 28);
  }
  if (!worst) return;
  const colour = worst.state === "fail" ? critical : ink;
  const at: Point = [worst.centreHz / 1e6, -Math.min(worst.attenuationDb, worst.limitDb)];
  pen.label(at, `Worst ${marginText(worst.marginDb, marginIsLowerBound)}`, colour, -24, 650);
  pen.symbol(at, POINTER_DOWN, colour);
}

export function paintSpectrum(pen: Pen, plot: Plot, compared: Plot | undefined): void {
  const { ink, faint, line, trace, compare } = pen.palette;
  const { bands } = plot.assessment;
  paintForbidden(pen, plot);
  paintStates(pen, bands);
  for (const hz of [plot.lowerEdgeHz, plot.upperEdgeHz]) {
    pen.line(
      FULL_HEIGHT.map((db) => [hz / 1e6, db]),
      { colour: line },
    );
  }
  if (compared) pen.line(pointsOf(compared.trace), { colour: tint(compare, 0.8), dash: [3, 2] });
  pen.line(pointsOf(plot.trace), { colour: trace });
  pen.line(pointsOf(plot.floor), { colour: faint, width: 1.25, dash: [7, 4] });
  for (const band of allBands(plot.assessment)) paintBand(pen, band);
  pen.line(pointsOf(plot.maskLine), { colour: ink, width: 1.5 });
  paintLabels(pen, plot);
}
