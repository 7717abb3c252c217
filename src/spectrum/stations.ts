import { fromDb } from "../base/decibels.js";
import { CHANNEL_WIDTH_HZ, CHANNELS, lowerEdgeHz } from "../rules/channels.js";
import { type PowerCurve, sortFew } from "./curve.js";

/** A TV signal is a plateau: well above the floor, level to within multipath ripple, and falling at both edges. */
const ABOVE_FLOOR = fromDb(8);
const RIPPLE = fromDb(15);
const EDGE_FALL = fromDb(7);
/** Where only one edge can be seen, the rest of the evidence must be plainer. */
const ONE_EDGE_RIPPLE = fromDb(8);
const ONE_EDGE_FALL = fromDb(10);
/** A station strong enough to make a band miss: clear of the floor by 3 dB. */
const FAINT_ABOVE_FLOOR = fromDb(3);
const FAINT_EDGE_FALL = fromDb(2);
const BLURRED_EDGE_FALL = fromDb(4);

/** Skirts are never this level for 3 MHz. */
const FLAT_RIPPLE = fromDb(2.5);
/** Past this scatter in a gap's window, plain noise can dip as a gap does. */
const MOST_GAP_SCATTER = 0.55;
const GAP_WINDOW_HZ = 120e3;

const SCAN_STATIONS = 3;
/** Up to 1.5 MHz either way, in steps of 250 kHz. */
const TUNING_ERRORS_HZ = Array.from({ length: 13 }, (_, k) => (k - 6) * 250e3);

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

export interface FoundStations {
  /** In rising order. */
  stations: Station[];
  /** How far above their channels the stations all sit. Zero unless several agree: one alone may be off frequency. */
  tuningErrorHz: number;
}

export function findStations(scene: Scene): FoundStations {
  const inView = CHANNELS.filter((channel) => canShowEmpty(scene.shown, channel));
  // One station and its skirts fill three channels; only a fuller trace can be a scan of the band.
  const filled = inView.length > SCAN_STATIONS ? inView.filter((channel) => isFilled(scene, channel)) : [];
  const tuningErrorHz = filled.length >= SCAN_STATIONS ? tuningErrorOf(scene, filled) : 0;
  const found = { stations: stationsAmong(scene, inView, tuningErrorHz), tuningErrorHz };
  // In a crowded scan the gaps between stations are half filled in, so a shallower fall is evidence enough.
  if (filled.length < SCAN_STATIONS) return found;
  const crowd = withFaintStations(scene, found, filled);
  return crowd.stations.length >= SCAN_STATIONS ? crowd : found;
}

/** Adds the stations, on channels where there is reason to look, that are too weak or blurred to be plain. */
export function withFaintStations(scene: Scene, found: FoundStations, suspects: readonly number[]): FoundStations {
  const faint = suspects
    .filter((channel) => !found.stations.some((station) => station.channel === channel))
    .map((channel) => ({ channel, whole: isWhole(scene, channel) }))
    .filter(({ channel, whole }) => {
      const lowHz = lowerEdgeHz(channel) + found.tuningErrorHz;
      return whole ? isFaintPlateau(scene, lowHz) || isShelf(scene, lowHz, 2) : isPartOfPlateau(scene, lowHz, true);
    });
  return { ...found, stations: [...found.stations, ...faint].sort((a, b) => a.channel - b.channel) };
}

function stationsAmong(scene: Scene, channels: readonly number[], shiftHz: number): Station[] {
  const stations: Station[] = [];
  for (const channel of channels) {
    const lowHz = lowerEdgeHz(channel) + shiftHz;
    const whole = isWhole(scene, channel);
    if (whole ? isPlateau(scene, lowHz) : isPartOfPlateau(scene, lowHz)) stations.push({ channel, whole });
  }
  return stations;
}

function isWhole(scene: Scene, channel: number): boolean {
  return widthSeenHz(scene.shown, lowerEdgeHz(channel)) >= CHANNEL_WIDTH_HZ - 2 * scene.stepHz;
}

function isFilled(scene: Scene, channel: number): boolean {
  const centreHz = lowerEdgeHz(channel) + CHANNEL_WIDTH_HZ / 2;
  const isUp = (fromHz: number): boolean => scene.shown.over(fromHz, fromHz + 1e6).mean > scene.floor * ABOVE_FLOOR;
  return isUp(centreHz - 1e6) && isUp(centreHz);
}

/** The shift of the channel plan at which most stations' edges fall, if that is clearly more than with none. */
function tuningErrorOf(scene: Scene, channels: readonly number[]): number {
  const fitting = (shiftHz: number): number =>
    channels.filter((channel) => isPlateau(scene, lowerEdgeHz(channel) + shiftHz, 1)).length;
  const unshifted = fitting(0);
  if (channels.length - unshifted < 2) return 0;
  const counts = TUNING_ERRORS_HZ.map(fitting);
  const most = Math.max(...counts);
  const best = TUNING_ERRORS_HZ.filter((_, k) => counts[k] === most);
  return most >= unshifted + 2 ? (best[best.length >> 1] ?? 0) : 0;
}

/** Whether enough of a channel is in the trace that finding no station there means that it is empty. */
export function canShowEmpty(curve: PowerCurve, channel: number): boolean {
  return widthSeenHz(curve, lowerEdgeHz(channel)) >= LEAST_VIEW_HZ;
}

function widthSeenHz(curve: PowerCurve, lowHz: number): number {
  return Math.min(curve.stopHz, lowHz + CHANNEL_WIDTH_HZ) - Math.max(curve.startHz, lowHz);
}

function isPlateau(scene: Scene, lowHz: number, windows = EDGE_WINDOWS): boolean {
  const highHz = lowHz + CHANNEL_WIDTH_HZ;
  // Most channels are empty, and two slices at the floor are enough to say so.
  const isDown = (fromHz: number): boolean =>
    scene.shown.over(fromHz, fromHz + SLICE_HZ).mean <= scene.floor * ABOVE_FLOOR;
  if (isDown(lowHz + 5 * SLICE_HZ) && isDown(lowHz + 6 * SLICE_HZ)) return false;
  const slices = slicesOf(scene.shape, lowHz + SLICE_HZ, highHz - SLICE_HZ, 10);
  // The highest and lowest slices are let off: a carrier or a multipath null may sit in one.
  const [low, middle, high] = [slices[1], slices[slices.length >> 1], slices[slices.length - 2]];
  if (low === undefined || middle === undefined || high === undefined || high > low * RIPPLE) return false;
  const shown = scene.shown === scene.shape ? slices : slicesOf(scene.shown, lowHz + SLICE_HZ, highHz - SLICE_HZ, 10);
  if (!((shown[1] ?? 0) > scene.floor * ABOVE_FLOOR)) return false;

  if (edgeFall(scene, lowHz, middle, windows) > EDGE_FALL) return true;
  // A weak station's near edge can lie under a strong neighbour's shoulder. Regrowth has no cliff at the far edge.
  const isBuried = (edgeHz: number, inward: number): boolean =>
    levelInside(scene.shape, edgeHz, -inward) > middle * RIPPLE;
  return (
    middle <= low * ONE_EDGE_RIPPLE &&
    ((isBuried(lowHz, 1) && isCliff(scene, highHz, -1)) || (isBuried(highHz, -1) && isCliff(scene, lowHz, 1)))
  );
}

/** A station with one edge or both under a stronger one's shoulder: its middle is flat, as skirts are not. */
function isShelf(scene: Scene, lowHz: number, mostBuried: number): boolean {
  const [low = NaN, , , top = NaN, high = NaN] = slicesOf(scene.shape, lowHz + 1.5e6, lowHz + 4.5e6, 6);
  const isUp = scene.shown.over(lowHz + 1.5e6, lowHz + 4.5e6).mean > scene.floor * ABOVE_FLOOR;
  // Where stations fill the trace the floor is out of view, and a deep fall is what shows that this is not it.
  const fall = isUp && mostBuried > 1 ? BLURRED_EDGE_FALL : ONE_EDGE_FALL;
  const hidden = [1, -1]
    .map((inward) => ({ inward, edgeHz: lowHz + (inward > 0 ? 0 : CHANNEL_WIDTH_HZ) }))
    .filter(
      ({ edgeHz, inward }) =>
        !(dipNear(scene, edgeHz) * fall < low && levelInside(scene.shape, edgeHz, inward) * FLAT_RIPPLE > top),
    );
  return (
    high < low * FLAT_RIPPLE &&
    hidden.length <= (isUp ? mostBuried : 1) &&
    hidden.every(({ edgeHz, inward }) => levelInside(scene.shape, edgeHz, -inward) > top * EDGE_FALL)
  );
}

/**
 * Between two neighbours a station may have no floor in view, and only a narrow gap at each edge to show it. The gaps
 * then stand in for the floor.
 */
export function findStationsBetween(scene: Scene, channel: number, rbwHz: number): FoundStations | undefined {
  const { shape, shown } = scene;
  const lowHz = lowerEdgeHz(channel);
  const gapAt = (curve: PowerCurve, edgeHz: number): number =>
    Math.min(
      ...[-1, -0.5, 0].map((k) => curve.over(edgeHz + k * GAP_WINDOW_HZ, edgeHz + (k + 1) * GAP_WINDOW_HZ).mean),
    );
  const gapsOf = (curve: PowerCurve): number[] => [gapAt(curve, lowHz), gapAt(curve, lowHz + CHANNEL_WIDTH_HZ)];
  const slices = slicesOf(shape, lowHz + SLICE_HZ, lowHz + CHANNEL_WIDTH_HZ - SLICE_HZ, 10);
  const [low = NaN, high = NaN] = [slices[1], slices.at(-2)];
  const scatter = shape.scatter(lowHz + 1e6, lowHz + 5e6, rbwHz) * Math.sqrt(4e6 / GAP_WINDOW_HZ);
  const hasGaps = Math.max(...gapsOf(shape)) * EDGE_FALL < low && high < low * ONE_EDGE_RIPPLE;
  if (!(scatter < MOST_GAP_SCATTER && (hasGaps || isShelf(scene, lowHz, 1)))) return undefined;
  const found = findStations({ ...scene, floor: Math.min(scene.floor, ...gapsOf(shown)) });
  const stations = [...found.stations.filter((other) => other.channel !== channel), { channel, whole: true }];
  return { ...found, stations: stations.sort((a, b) => a.channel - b.channel) };
}

function isFaintPlateau(scene: Scene, lowHz: number): boolean {
  const [fromHz, toHz] = [lowHz + SLICE_HZ, lowHz + CHANNEL_WIDTH_HZ - SLICE_HZ];
  const slices = slicesOf(scene.shape, fromHz, toHz, 10);
  const [low = NaN, middle = NaN, high = NaN] = [slices[1], slices[slices.length >> 1], slices[slices.length - 2]];
  const height = (slicesOf(scene.shown, fromHz, toHz, 10)[slices.length >> 1] ?? NaN) / scene.floor;
  // An edge cannot fall below the floor, so ask for half of the height.
  const fall = Math.max(FAINT_EDGE_FALL, Math.min(BLURRED_EDGE_FALL, Math.sqrt(height)));
  return height > FAINT_ABOVE_FLOOR && high <= low * RIPPLE && edgeFall(scene, lowHz, middle, EDGE_WINDOWS) > fall;
}

/** The lesser of the falls at a channel's two edges, as a ratio. */
function edgeFall(scene: Scene, lowHz: number, top: number, windows: number): number {
  const fallAt = (edgeHz: number, inward: number): number =>
    Math.min(top, levelInside(scene.shape, edgeHz, inward)) / dipNear(scene, edgeHz, windows);
  return Math.min(fallAt(lowHz, 1), fallAt(lowHz + CHANNEL_WIDTH_HZ, -1));
}

function isPartOfPlateau(scene: Scene, lowHz: number, faint = false): boolean {
  const seenHz = widthSeenHz(scene.shown, lowHz);
  const inward = scene.shown.startHz <= lowHz ? 1 : -1;
  const edgeHz = inward > 0 ? lowHz : lowHz + CHANNEL_WIDTH_HZ;
  if (edgeHz > scene.shown.stopHz || seenHz < LEAST_VIEW_HZ) return false;
  // Starts past the roll-off and the 8-VSB pilot.
  const ends = [edgeHz + inward * 400e3, edgeHz + inward * Math.min(seenHz, CHANNEL_WIDTH_HZ - SLICE_HZ)];
  const [fromHz, toHz] = [Math.min(...ends), Math.max(...ends)];
  const slices = slicesOf(scene.shape, fromHz, toHz, 4);
  const [low = NaN, high = NaN] = [slices[0], slices[3]];
  const height = scene.shown.over(fromHz, toHz).mean / scene.floor;
  const fall = low / dipNear(scene, edgeHz);
  if (faint) return high <= low * ONE_EDGE_RIPPLE && height > FAINT_ABOVE_FLOOR && fall > FAINT_EDGE_FALL;
  return high <= low * ONE_EDGE_RIPPLE && height > ABOVE_FLOOR && fall > ONE_EDGE_FALL;
}

function isCliff(scene: Scene, edgeHz: number, inward: number): boolean {
  const atEdge = scene.shape.over(edgeHz - EDGE_WINDOW_HZ / 2, edgeHz + EDGE_WINDOW_HZ / 2).mean;
  const around = (hz: number): number => scene.shape.over(hz - EDGE_WINDOW_HZ, hz + EDGE_WINDOW_HZ).mean;
  // In two places, or a spur on a sloping skirt would pass for the brink.
  const brink = Math.min(around(edgeHz + inward * SLICE_HZ), around(edgeHz + inward * 2 * SLICE_HZ));
  const farHz = edgeHz + inward * 2e6;
  const far = scene.shape.over(farHz - SLICE_HZ, farHz + SLICE_HZ).mean;
  return atEdge * ONE_EDGE_FALL < Math.min(brink, far) && far < brink * ONE_EDGE_RIPPLE;
}

/** Quietest first. */
function slicesOf(curve: PowerCurve, lowHz: number, highHz: number, count: number): number[] {
  return sortFew(meansOf(curve, lowHz, highHz, count));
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

function levelInside(curve: PowerCurve, edgeHz: number, inward: number): number {
  const centreHz = edgeHz + inward * 2 * SLICE_HZ;
  return curve.over(centreHz - SLICE_HZ, centreHz + SLICE_HZ).mean;
}

/** The quietest window close to an edge. Looking to either side allows for a receiver's tuning error. */
function dipNear(scene: Scene, edgeHz: number, windows = EDGE_WINDOWS): number {
  let dip = Infinity;
  for (let k = -windows; k <= windows; k++) {
    const { mean } = scene.shape.over(edgeHz + (k - 0.5) * EDGE_WINDOW_HZ, edgeHz + (k + 0.5) * EDGE_WINDOW_HZ);
    if (mean < dip) dip = mean;
  }
  return dip;
}
