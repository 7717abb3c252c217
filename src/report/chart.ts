/** Axes, lines and keys in SVG. */
import { withMinus } from "../base/format.js";
import { type Content, type Html, markup } from "./html.js";

export interface Axis {
  from: number;
  to: number;
  ticks: { at: number; label: string }[];
  title?: string;
}

export type Scale = (value: number) => number;

const MARGIN = { left: 50, right: 14, top: 8 };
export const FULL_WIDTH = 700;

/** With round ticks. `widen` moves each end out to one. */
export function numberAxis(low: number, high: number, title: string, mostTicks: number, widen = true): Axis {
  const rough = (high - low || Math.abs(high) / 10 || 1) / mostTicks;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((times) => times * decade >= rough) ?? 10);
  const from = widen ? Math.floor(low / step) * step : low;
  const to = widen || high === low ? Math.max(Math.ceil(high / step) * step, from + step) : high;
  const first = Math.ceil(from / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, i) => {
    const at = Number(((first + i) * step).toPrecision(10));
    return { at, label: withMinus(String(at)) };
  });
  return { from, to, ticks, title };
}

export const tenth = (value: number): number => Math.round(value * 10) / 10;

/** A value beyond the axis is drawn at its end. */
function scaleOf({ from, to }: Axis, start: number, end: number): Scale {
  return (value) => tenth(start + (end - start) * Math.min(1, Math.max(0, (value - from) / (to - from))));
}

/** A null breaks the line. */
export function line(style: string, xs: readonly number[], ys: readonly (number | null)[], x: Scale, y: Scale): Html {
  const steps = xs.map((at, i) => {
    const value = ys[i] ?? null;
    if (value === null) return "";
    // The step of no length lets a lone point show.
    return (ys[i - 1] ?? null) === null ? `M${x(at)} ${y(value)}h0` : `L${x(at)} ${y(value)}`;
  });
  return markup`<path class="${style}" d="${steps.join("")}"/>`;
}

export const boxPath = (left: number, right: number, top: number, bottom: number): string =>
  `M${left} ${top}H${right}V${bottom}H${left}z`;

export const shape = (style: string, path: string): Html => markup`<path class="${style}" d="${path}"/>`;

/** Each entry is drawn in a box of 20 by 10. */
export function key(entries: readonly (readonly [sample: Html, label: string] | false)[]): Html {
  const items = entries.map(
    (entry) =>
      entry && markup`<span><svg width="20" height="10" aria-hidden="true">${entry[0]}</svg>${entry[1]}</span>`,
  );
  return markup`<div class="key small">${items}</div>`;
}

export const lineSample = (style: string): Html => shape(style, "M0 5h20");
export const boxSample = (style: string): Html => shape(style, boxPath(1, 19, 1, 9));

export interface Chart {
  /** For a screen reader. */
  description: string;
  width?: number;
  height: number;
  across: Axis;
  up: Axis;
  /** Drawn under the grid. */
  behind?: (x: Scale, y: Scale) => Content;
  draw: (x: Scale, y: Scale) => Content;
}

export function chart({ description, width = FULL_WIDTH, height, across, up, behind, draw }: Chart): Html {
  const { left, top } = MARGIN;
  const [right, bottom] = [width - MARGIN.right, height - (across.title ? 32 : 18)];
  const [x, y] = [scaleOf(across, left, right), scaleOf(up, bottom, top)];
  const grid = [
    ...across.ticks.map(({ at }) => `M${x(at)} ${top}V${bottom + 3}`),
    ...up.ticks.map(({ at }) => `M${left - 3} ${y(at)}H${right}`),
  ];
  return markup`<svg viewBox="0 0 ${width} ${height}" role="img" aria-label="${description}">
${behind?.(x, y)}${shape("grid", grid.join(""))}${draw(x, y)}${shape("frame", boxPath(left, right, top, bottom))}
<g text-anchor="end">${up.ticks.map(({ at, label }) => markup`<text x="${left - 5}" y="${y(at) + 3.5}">${label}</text>`)}</g>
<g text-anchor="middle">${across.ticks.map(({ at, label }) => markup`<text x="${x(at)}" y="${bottom + 14}">${label}</text>`)}
<text x="${(left + right) / 2}" y="${height - 3}">${across.title}</text>
<text transform="translate(11 ${(top + bottom) / 2}) rotate(-90)">${up.title}</text></g></svg>`;
}
