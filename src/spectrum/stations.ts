import { fromDb } from "../../drivers/decibels.js";
import { CHANNEL_WIDTH_HZ, CHANNELS, lowerEdgeHz } from "../rules/channels.js";
import type { PowerCurve } from "./curve.js";

/** A TV signal is a plateau: well above the floor, level to within multipath ripple, and falling at both edges. */
const ABOVE_FLOOR = fromDb(8);
const RIPPLE = fromDb(15);
const EDGE_FALL = fromDb(7);
/** Where only one edge can be seen, the rest of the evidence must be plainer. */
const ONE_EDGE_RIPPLE = fromDb(8);
const ONE_EDGE_FALL = fromDb(10);

const SLICE_HZ = 500e3;
/** Narrow enough to fit the gap between two ATSC 3.0 signals. */
const EDGE_WINDOW_HZ = 160e3;
const EDGE_WINDOWS = 3;
/** The least of a channel from which a station can be told from a spur. */
const LEAST_VIEW_HZ = 900e3;

/** A trace as the search for stations sees it. */
export interface Scene {
  /** As the analyzer showed it, to compare with the floor. */
  shown: PowerCurve;
  /** With the sample response taken out, so that a notch does not hide the plateau. */
  shape: PowerCurve;
  floor: number;
  stepHz: number;
}

export interface Station {
  channel: number;
  /** False where the trace ends inside the channel. */
  whole: boolean;
}

export function findStations(scene: Scene): Station[] {
  const stations: Station[] = [];
  for (const channel of CHANNELS) {
    const lowHz = lowerEdgeHz(channel);
    const seenHz = widthSeenHz(scene.shown, channel);
    if (seenHz < LEAST_VIEW_HZ) continue;
    const whole = seenHz >= CHANNEL_WIDTH_HZ - 2 * scene.stepHz;
    if (whole ? isPlateau(scene, lowHz) : isPartOfPlateau(scene, lowHz, seenHz)) stations.push({ channel, whole });
  }
  return stations;
}

/** Whether enough of a channel is in the trace that finding no station there means that it is empty. */
export function canShowEmpty(curve: PowerCurve, channel: number): boolean {
  return widthSeenHz(curve, channel) >= LEAST_VIEW_HZ;
}

function widthSeenHz(curve: PowerCurve, channel: number): number {
  const lowHz = lowerEdgeHz(channel);
  return Math.min(curve.stopHz, lowHz + CHANNEL_WIDTH_HZ) - Math.max(curve.startHz, lowHz);
}

function isPlateau(scene: Scene, lowHz: number): boolean {
  const highHz = lowHz + CHANNEL_WIDTH_HZ;
  const slices = slicesOf(scene.shape, lowHz + SLICE_HZ, highHz - SLICE_HZ, 10);
  // The highest and lowest slices are let off: a carrier or a multipath null may sit in one.
  const [low, middle, high] = [slices[1], slices[slices.length >> 1], slices[slices.length - 2]];
  if (low === undefined || middle === undefined || high === undefined || high > low * RIPPLE) return false;
  const shown = scene.shown === scene.shape ? slices : slicesOf(scene.shown, lowHz + SLICE_HZ, highHz - SLICE_HZ, 10);
  if (!((shown[1] ?? 0) > scene.floor * ABOVE_FLOOR)) return false;

  const falls = (edgeHz: number, inward: number, by: number): boolean =>
    dipNear(scene, edgeHz) * by < Math.min(middle, levelInside(scene.shape, edgeHz, inward));
  if (falls(lowHz, 1, EDGE_FALL) && falls(highHz, -1, EDGE_FALL)) return true;
  // A weak station's near edge can lie under a strong neighbour's shoulder. Regrowth has no cliff at the far edge.
  const isBuried = (edgeHz: number, inward: number): boolean =>
    levelInside(scene.shape, edgeHz, -inward) > middle * RIPPLE;
  return (
    middle <= low * ONE_EDGE_RIPPLE &&
    ((isBuried(lowHz, 1) && isCliff(scene, highHz, -1)) || (isBuried(highHz, -1) && isCliff(scene, lowHz, 1)))
  );
}

function isPartOfPlateau(scene: Scene, lowHz: number, seenHz: number): boolean {
  const inward = scene.shown.startHz <= lowHz ? 1 : -1;
  const edgeHz = inward > 0 ? lowHz : lowHz + CHANNEL_WIDTH_HZ;
  if (edgeHz > scene.shown.stopHz) return false;
  // Starts past the roll-off and the 8-VSB pilot.
  const ends = [edgeHz + inward * 400e3, edgeHz + inward * Math.min(seenHz, CHANNEL_WIDTH_HZ - SLICE_HZ)];
  const [fromHz, toHz] = [Math.min(...ends), Math.max(...ends)];
  const slices = slicesOf(scene.shape, fromHz, toHz, 4);
  const [low = NaN, high = NaN] = [slices[0], slices[3]];
  return (
    high <= low * ONE_EDGE_RIPPLE &&
    scene.shown.over(fromHz, toHz).mean > scene.floor * ABOVE_FLOOR &&
    dipNear(scene, edgeHz) * ONE_EDGE_FALL < low
  );
}

function isCliff(scene: Scene, edgeHz: number, inward: number): boolean {
  const atEdge = scene.shape.over(edgeHz - EDGE_WINDOW_HZ / 2, edgeHz + EDGE_WINDOW_HZ / 2).mean;
  const brinkHz = edgeHz + inward * SLICE_HZ;
  const brink = scene.shape.over(brinkHz - EDGE_WINDOW_HZ, brinkHz + EDGE_WINDOW_HZ).mean;
  const farHz = edgeHz + inward * 2e6;
  const far = scene.shape.over(farHz - SLICE_HZ, farHz + SLICE_HZ).mean;
  return atEdge * ONE_EDGE_FALL < Math.min(brink, far) && far < brink * ONE_EDGE_RIPPLE;
}

/** Mean powers of equal slices, quietest first. Slices with no points are left out. */
function slicesOf(curve: PowerCurve, lowHz: number, highHz: number, count: number): number[] {
  const widthHz = (highHz - lowHz) / count;
  const means: number[] = [];
  for (let k = 0; k < count; k++) {
    const { mean } = curve.over(lowHz + k * widthHz, lowHz + (k + 1) * widthHz);
    if (!Number.isNaN(mean)) means.push(mean);
  }
  return means.sort((a, b) => a - b);
}

function levelInside(curve: PowerCurve, edgeHz: number, inward: number): number {
  const centreHz = edgeHz + inward * 2 * SLICE_HZ;
  return curve.over(centreHz - SLICE_HZ, centreHz + SLICE_HZ).mean;
}

/** The quietest window close to an edge. Looking to either side allows for a receiver's tuning error. */
function dipNear(scene: Scene, edgeHz: number): number {
  let dip = Infinity;
  for (let k = -EDGE_WINDOWS; k <= EDGE_WINDOWS; k++) {
    const { mean } = scene.shape.over(edgeHz + (k - 0.5) * EDGE_WINDOW_HZ, edgeHz + (k + 0.5) * EDGE_WINDOW_HZ);
    if (mean < dip) dip = mean;
  }
  return dip;
}
