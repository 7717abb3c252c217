/** Which channels hold a TV signal: each one's shape, held against a table of rules. */
import { CHANNELS, lowerEdgeHz } from "../rules/channels.js";
import {
  type ChannelShape,
  type Edge,
  isWhole,
  roughHeightDb,
  type Scene,
  shapeOf,
  type View,
  viewOf,
  widthSeenHz,
} from "./channel-shape.js";
import type { PowerCurve } from "./curve.js";

/** Plainly over the floor, and plainly fallen at an edge. */
const PLAIN_DB = 7;
const FAINT_DB = 3;
const MULTIPATH_DB = 15;
/** How far under its station's top a skirt lies, at the least, in the middle of the next channel. */
const LEGAL_SKIRT_DB = 35;
const WORST_SKIRT_DB = 20;
/** The least of a channel from which a station can be told from a spur. */
const LEAST_VIEW_HZ = 900e3;
const CROWD = 3;
/** Up to 1.5 MHz either way, in steps of 250 kHz. */
const TUNING_ERRORS_HZ = Array.from({ length: 13 }, (_, k) => (k - 6) * 250e3);

/** Why a channel is looked at. Each takes in the rules of those before it. */
const GROUNDS = ["none", "crowd", "suspicion"] as const;
type Grounds = (typeof GROUNDS)[number];

interface Rule {
  name: string;
  needs: Grounds;
  edges: 1 | 2;
  matches(shape: ChannelShape): boolean;
}

const isTop = ({ heightDb, rippleDb }: ChannelShape, leastDb: number, mostRippleDb = MULTIPATH_DB): boolean =>
  heightDb > leastDb && rippleDb < mostRippleDb;
const fallsBy = ({ edges }: ChannelShape, db: number): boolean => edges.every(({ fallDb }) => fallDb > db);
const isBuried = ({ outsideDb }: Edge): boolean => outsideDb > FAINT_DB;
const endsOrIsBuried = (edge: Edge): boolean => edge.fallDb > FAINT_DB || isBuried(edge);
const isWithin = ({ edges }: ChannelShape, db: number): boolean => !edges.some(({ outsideDb }) => outsideDb > db);
const hasCliff = ({ edges }: ChannelShape, db: number): boolean => edges.some(({ cliffDb }) => cliffDb > db);
/** An edge cannot fall below the floor, so half of the height will do. */
const faintFallDb = ({ heightDb }: ChannelShape): number => Math.max(2, Math.min(4, heightDb / 2));
/** One skirt tilts, and two sag. */
const isShelf = ({ tiltDb, sagDb, edges }: ChannelShape): boolean =>
  (tiltDb < 2.5 && sagDb < 2.5 && edges.every(endsOrIsBuried)) || (sagDb < -1.5 && edges.every(isBuried));

const RULES: readonly Rule[] = [
  { name: "plateau", needs: "none", edges: 2, matches: (shape) => isTop(shape, PLAIN_DB) && fallsBy(shape, PLAIN_DB) },
  {
    name: "beside a stronger one",
    needs: "none",
    edges: 2,
    matches: (shape) => isTop(shape, PLAIN_DB) && hasCliff(shape, PLAIN_DB) && shape.edges.some(isBuried),
  },
  {
    name: "part in view",
    needs: "none",
    edges: 1,
    matches: (shape) => isTop(shape, PLAIN_DB, 8) && fallsBy(shape, 10),
  },
  {
    name: "in a row too coarse to show gaps",
    needs: "none",
    edges: 2,
    matches: (shape) =>
      shape.resolutionHz > 250e3 &&
      isTop(shape, 10, 10) &&
      isWithin(shape, shape.tiltDb < 4 ? LEGAL_SKIRT_DB : WORST_SKIRT_DB),
  },
  {
    name: "blurred",
    needs: "crowd",
    edges: 2,
    matches: (shape) => isTop(shape, FAINT_DB) && fallsBy(shape, faintFallDb(shape)),
  },
  {
    name: "hemmed in",
    needs: "crowd",
    edges: 2,
    matches: (shape) =>
      isTop(shape, FAINT_DB) &&
      shape.edges.every(endsOrIsBuried) &&
      isWithin(shape, shape.tiltDb < 4 || shape.edges.every(isBuried) ? LEGAL_SKIRT_DB : WORST_SKIRT_DB) &&
      shape.sagDb < PLAIN_DB,
  },
  {
    name: "plain pilot",
    needs: "crowd",
    edges: 2,
    matches: (shape) => isTop(shape, PLAIN_DB, 20) && shape.pilotDb > PLAIN_DB,
  },
  {
    name: "under a shoulder",
    needs: "suspicion",
    edges: 2,
    matches: (shape) => shape.heightDb > 0 && hasCliff(shape, faintFallDb(shape)) && shape.edges.every(endsOrIsBuried),
  },
  { name: "faint", needs: "suspicion", edges: 2, matches: (shape) => isTop(shape, 0, 6) && fallsBy(shape, 1.5) },
  { name: "shelf", needs: "suspicion", edges: 2, matches: (shape) => isTop(shape, PLAIN_DB) && isShelf(shape) },
  { name: "faint pilot", needs: "suspicion", edges: 2, matches: (shape) => isTop(shape, 1, 6) && shape.pilotDb > 5 },
  {
    name: "faint part in view",
    needs: "suspicion",
    edges: 1,
    matches: (shape) => isTop(shape, 0, 8) && fallsBy(shape, 1),
  },
];

export interface Station {
  channel: number;
  /** False where the trace ends inside the channel. */
  whole: boolean;
  /** The one that found it. */
  rule: string;
}

export interface FoundStations {
  /** In rising order. */
  stations: Station[];
  /** How far above their channels the stations all sit. Zero unless several agree: one alone may be off frequency. */
  tuningErrorHz: number;
}

function ruleFor(shape: ChannelShape, grounds: Grounds): Rule | undefined {
  const most = GROUNDS.indexOf(grounds);
  return RULES.find(
    (rule) => GROUNDS.indexOf(rule.needs) <= most && rule.edges === shape.edges.length && rule.matches(shape),
  );
}

/** `suspects` are channels where there is reason to look for a station too weak or blurred to be plain. */
export function findStations(scene: Scene, suspects: readonly number[] = []): FoundStations {
  const view = viewOf(scene);
  const inView = CHANNELS.filter((channel) => canShowEmpty(scene.shown, channel));
  const heightsDb = inView.map((channel) => roughHeightDb(view, lowerEdgeHz(channel)));
  const filled = inView.filter((_, k) => (heightsDb[k] as number) > PLAIN_DB - 1);
  const isAboveSkirts = (db: number, k: number): boolean =>
    db > Math.max(PLAIN_DB - 1, Math.max(heightsDb[k - 1] || 0, heightsDb[k + 1] || 0) - LEGAL_SKIRT_DB);
  // One station and its skirts fill three channels; only a fuller trace can be a scan of the band.
  const mayBeScan = inView.length > CROWD && heightsDb.filter(isAboveSkirts).length >= CROWD;
  const tuningErrorHz = mayBeScan ? tuningErrorOf(view, filled) : 0;
  const shapes = inView
    .filter((channel) => mayBeScan || filled.includes(channel) || suspects.includes(channel))
    .map((channel) => ({ channel, shape: shapeOf(view, lowerEdgeHz(channel) + tuningErrorHz) }));
  const among = (grounds: Grounds): Station[] => {
    const stations: Station[] = [];
    for (const { channel, shape } of shapes) {
      const rule = ruleFor(shape, suspects.includes(channel) ? "suspicion" : grounds);
      if (rule) stations.push({ channel, whole: isWhole(scene, lowerEdgeHz(channel)), rule: rule.name });
    }
    return stations;
  };
  const plain = among("none");
  const crowd = mayBeScan && plain.length > 0 ? among("crowd") : [];
  return { stations: crowd.length >= CROWD ? crowd : plain, tuningErrorHz };
}

/** The shift of the channel plan at which most stations' edges fall, if that is clearly more than with none. */
function tuningErrorOf(view: View, channels: readonly number[]): number {
  const fitting = (shiftHz: number, fallDb = PLAIN_DB): number =>
    channels
      .map((channel) => shapeOf(view, lowerEdgeHz(channel) + shiftHz, 1))
      .filter((shape) => isTop(shape, PLAIN_DB) && fallsBy(shape, fallDb)).length;
  // A blurred station is still in its place.
  const unshifted = fitting(0, FAINT_DB);
  if (channels.length - unshifted < 2) return 0;
  const counts = TUNING_ERRORS_HZ.map((shiftHz) => fitting(shiftHz));
  const most = Math.max(...counts);
  const best = TUNING_ERRORS_HZ.filter((_, k) => counts[k] === most);
  const errorHz = most >= unshifted + 2 ? (best[best.length >> 1] ?? 0) : 0;
  // A program may label each bin by its start, so no shift of less than a bin is the receiver's.
  return Math.abs(errorHz) < view.resolutionHz ? 0 : errorHz;
}

/** Whether enough of a channel is in the trace that finding no station there means that it is empty. */
export function canShowEmpty(curve: PowerCurve, channel: number): boolean {
  return widthSeenHz(curve, lowerEdgeHz(channel)) >= LEAST_VIEW_HZ;
}
