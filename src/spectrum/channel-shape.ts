/** The shape of one channel in a trace, measured once. stations.ts says what each shape means. */
import { toDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ } from "../rules/channels.js";
import { type PowerCurve, sortFew } from "./curve.js";

const SLICE_HZ = 500e3;
/** Narrow enough to fit the gap between two ATSC 3.0 signals. */
const GAP_HZ = 160e3;
/** Of those widths, each way from an edge: it allows for a receiver's tuning error. */
const GAP_REACH = 3;
const PILOT_HZ = 310e3;
/** A skirt that falls by this much from 2 MHz inside an edge to its brink has no cliff. */
const MOST_SLOPE_DB = 8;
/** Independent readings behind a floor that can be trusted. */
const FLOOR_READINGS = 16;
/** Past this scatter in a gap's width, plain noise can dip as a gap does. */
const MOST_GAP_SCATTER = 0.55;

/** A trace as the search for stations sees it. */
export interface Scene {
  /** As the analyzer showed it, to compare with the floor. */
  shown: PowerCurve;
  /** With the sample response taken out, so that a notch does not hide the plateau. */
  shape: PowerCurve;
  floor: number;
  stepHz: number;
  rbwHz?: number;
}

/** A scene, with how far its noise can mislead. */
export interface View extends Scene {
  resolutionHz: number;
  /** How far under its true level the gap at an edge may read by chance, as a ratio. */
  luck: number;
}

export interface Edge {
  /** From the top, or from the level just inside where that is lower, to the lowest point near the edge. */
  fallDb: number;
  /** The same from the very brink, and only where the top is level up to it. A skirt has none. */
  cliffDb: number;
  /** How far the level just outside stands over the top. */
  outsideDb: number;
}

export interface ChannelShape {
  /** Those in view: two, or one where the trace ends inside the channel. */
  edges: Edge[];
  /** The top over the floor, or over the gaps at its edges where no floor is in view. */
  heightDb: number;
  /** With the highest and lowest slices let off: a carrier or a multipath null may sit in one. */
  rippleDb: number;
  /** From one side of the middle to the other. */
  tiltDb: number;
  /** How far the middle lies under both ends, as it does between two skirts. */
  sagDb: number;
  /** How far the place of the 8-VSB pilot stands over the top, and over what is beside it. */
  pilotDb: number;
  resolutionHz: number;
}

export function viewOf(scene: Scene): View {
  const { shown, shape, stepHz, rbwHz = stepHz } = scene;
  const resolutionHz = Math.max(rbwHz, stepHz);
  const variance = shown.pointScatter(Math.ceil(resolutionHz / stepHz)) ** 2;
  const scatterOver = (widthHz: number): number => Math.sqrt(variance * Math.min(1, resolutionHz / widthHz));
  // The quietest stretch is also the luckiest. In one sweep of coarse points, 500 kHz says next to nothing.
  const steadyHz = Math.max(SLICE_HZ, Math.min(CHANNEL_WIDTH_HZ, FLOOR_READINGS * variance * resolutionHz));
  const quietest = steadyHz > SLICE_HZ ? Math.max(scene.floor, shown.quietest(steadyHz)) : scene.floor;
  const floor = quietest * (1 + 3 * scatterOver(steadyHz) + 15 * scatterOver(steadyHz) ** 2);
  const luck = scatterOver(GAP_HZ) < MOST_GAP_SCATTER ? 1 + 6 * scatterOver(GAP_HZ) ** 2 : Infinity;
  return { shown, shape, floor, stepHz, resolutionHz, luck };
}

export function widthSeenHz(curve: PowerCurve, lowHz: number): number {
  return Math.min(curve.stopHz, lowHz + CHANNEL_WIDTH_HZ) - Math.max(curve.startHz, lowHz);
}

export function isWhole({ shown, stepHz }: Scene, lowHz: number): boolean {
  return widthSeenHz(shown, lowHz) >= CHANNEL_WIDTH_HZ - 2 * stepHz;
}

const around = (curve: PowerCurve, hz: number, widthHz: number): number =>
  curve.over(hz - widthHz / 2, hz + widthHz / 2).mean;

/** A quick look at the middle of what is in view, since most channels are empty. */
export function roughHeightDb(view: View, lowHz: number): number {
  const { shown, floor, luck } = view;
  const highHz = lowHz + CHANNEL_WIDTH_HZ;
  const middleHz = (Math.max(lowHz + SLICE_HZ, shown.startHz) + Math.min(highHz - SLICE_HZ, shown.stopHz)) / 2;
  const gap = Math.min(around(shown, lowHz, GAP_HZ) || Infinity, around(shown, highHz, GAP_HZ) || Infinity);
  // The lower half, since the near half of a skirt stands high.
  const halfHz = Math.min(1e6, (widthSeenHz(shown, lowHz) - SLICE_HZ) / 2);
  const middle = Math.min(shown.over(middleHz - halfHz, middleHz).mean, shown.over(middleHz, middleHz + halfHz).mean);
  return toDb(middle / Math.min(floor, gap * luck));
}

/** `reach` narrows the search for each edge. */
export function shapeOf(view: View, lowHz: number, reach = GAP_REACH): ChannelShape {
  const { shown, shape, floor, luck, resolutionHz } = view;
  const highHz = lowHz + CHANNEL_WIDTH_HZ;
  const whole = isWhole(view, lowHz);
  // Past the roll-off and the pilot. A part has no room to spare.
  const clearHz = whole ? SLICE_HZ : 400e3;
  const [fromHz, toHz] = [Math.max(lowHz + clearHz, shown.startHz), Math.min(highHz - clearHz, shown.stopHz)];
  const count = whole ? 10 : 4;
  const slices = meansOf(shape, fromHz, toHz, count);
  const sorted = sortFew(slices.slice());
  const letOff = whole ? 1 : 0;
  const top = sorted[(sorted.length - 1 + letOff) >> 1] ?? NaN;
  const shownTop = shown === shape ? top : (sortFew(meansOf(shown, fromHz, toHz, count))[count >> 1] ?? NaN);
  // The lower of a pair, so that a spur tilts nothing.
  const pair = (k: number): number => Math.min(slices[k] ?? NaN, slices[k + 1] ?? NaN);
  const pilotWidthHz = Math.max(60e3, resolutionHz);
  const byPilot = (widths: number): number => around(shape, lowHz + PILOT_HZ + widths * pilotWidthHz, pilotWidthHz);

  const edges: Edge[] = [];
  let lowest = Infinity;
  for (const inward of [1, -1]) {
    const edgeHz = inward > 0 ? lowHz : highHz;
    if (!whole && (edgeHz < shown.startHz || edgeHz > shown.stopHz)) continue;
    const { edge, gap } = edgeAt(shape, edgeHz, inward, top, reach);
    edges.push(edge);
    lowest = Math.min(lowest, shown === shape ? gap : gapNear(shown, edgeHz, reach));
  }
  return {
    edges,
    heightDb: toDb(shownTop / Math.min(floor, lowest * luck)),
    rippleDb: toDb((sorted[sorted.length - 1 - letOff] ?? NaN) / (sorted[letOff] ?? NaN)),
    tiltDb: Math.abs(toDb(pair(2) / pair(6))),
    sagDb: toDb(Math.min(pair(1), pair(7)) / pair(4)),
    pilotDb: toDb(byPilot(0) / (Math.max(top, byPilot(-2), byPilot(2)) * luck)),
    resolutionHz,
  };
}

function edgeAt(curve: PowerCurve, edgeHz: number, inward: number, top: number, reach: number) {
  const at = (insideHz: number, widthHz: number): number => around(curve, edgeHz + inward * insideHz, widthHz);
  const gap = gapNear(curve, edgeHz, reach);
  // In two places, or a spur on a sloping skirt would pass for the brink.
  const brink = Math.min(at(SLICE_HZ, 2 * GAP_HZ), at(2 * SLICE_HZ, 2 * GAP_HZ));
  const far = at(4 * SLICE_HZ, SLICE_HZ);
  const edge: Edge = {
    fallDb: toDb(Math.min(top, at(2 * SLICE_HZ, 2 * SLICE_HZ)) / gap),
    cliffDb: toDb(far / brink) < MOST_SLOPE_DB ? toDb(Math.min(brink, far) / at(0, GAP_HZ)) : 0,
    outsideDb: toDb(at(-2 * SLICE_HZ, SLICE_HZ) / top),
  };
  return { edge, gap };
}

function gapNear(curve: PowerCurve, edgeHz: number, reach: number): number {
  let gap = Infinity;
  for (let k = -reach; k <= reach; k++) {
    const mean = around(curve, edgeHz + k * GAP_HZ, GAP_HZ);
    if (mean < gap) gap = mean;
  }
  return gap;
}

/** Mean powers of equal slices. Slices with no points are left out. */
export function meansOf(curve: PowerCurve, lowHz: number, highHz: number, count: number): number[] {
  const widthHz = (highHz - lowHz) / count;
  const means: number[] = [];
  for (let k = 0; k < count; k++) {
    const { mean } = curve.over(lowHz + k * widthHz, lowHz + (k + 1) * widthHz);
    if (!Number.isNaN(mean)) means.push(mean);
  }
  return means;
}
