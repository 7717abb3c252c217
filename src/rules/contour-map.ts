/** The protected contour all round a site, from the terrain and the antenna's pattern on each radial. */
import { CONTOUR_RULE, protectedContour } from "./contour.js";
import { destination, type Position } from "./position.js";

export interface Radial {
  /** Clockwise from true north, from 0 to under 360. */
  azimuthDeg: number;
  haatM: number;
  /** The antenna's field this way over its greatest, 0 to 1. Power goes as its square. */
  relativeField: number;
}

export interface RadialContour extends Radial {
  erpW: number;
  distanceKm: number;
}

export interface Station {
  channel: number;
  /** In the antenna's strongest direction. */
  erpW: number;
}

export function contourOn(station: Station, radial: Radial): RadialContour {
  const erpW = station.erpW * radial.relativeField ** 2;
  // A null in the pattern gets the least distance that the curves give, so that the outline never touches itself.
  const { distanceKm } = protectedContour(station.channel, Math.max(erpW, Number.MIN_VALUE), radial.haatM);
  return { ...radial, erpW, distanceKm };
}

/** A value at any azimuth, straight between the two given either side of it, across north too. */
export function aroundCircle(given: readonly (readonly [azimuthDeg: number, value: number])[], atDeg: number): number {
  const turns = given.map(([azimuthDeg, value]) => ({ aheadDeg: (azimuthDeg - atDeg + 360) % 360, value }));
  const next = turns.reduce((best, turn) => (turn.aheadDeg < best.aheadDeg ? turn : best));
  const last = turns.reduce((best, turn) => (turn.aheadDeg > best.aheadDeg ? turn : best));
  return next.value + ((last.value - next.value) * next.aheadDeg) / (next.aheadDeg + 360 - last.aheadDeg);
}

/** Each whole degree and each given radial. Height and field are interpolated, not the distance. */
export function outline(station: Station, radials: readonly Radial[]): RadialContour[] {
  const heights = radials.map((radial) => [radial.azimuthDeg, radial.haatM] as const);
  const fields = radials.map((radial) => [radial.azimuthDeg, radial.relativeField] as const);
  const azimuths = new Set([...Array(360).keys(), ...radials.map((radial) => radial.azimuthDeg)]);
  return [...azimuths]
    .sort((a, b) => a - b)
    .map((azimuthDeg) =>
      contourOn(station, {
        azimuthDeg,
        haatM: aroundCircle(heights, azimuthDeg),
        relativeField: aroundCircle(fields, azimuthDeg),
      }),
    );
}

/** RFC 7946: longitude first, and a ring that runs anticlockwise and ends where it starts. */
export function contourGeoJson(station: Station, site: Position, radials: readonly Radial[]): object {
  const pair = (position: Position): number[] =>
    [position.longitudeDeg, position.latitudeDeg].map((degrees) => Number(degrees.toFixed(5)));
  const ring = outline(station, radials).map((each) => pair(destination(site, each.azimuthDeg, each.distanceKm)));
  const { fieldDbu } = protectedContour(station.channel, 0, 0);
  const feature = (type: string, coordinates: unknown, properties: object): object => ({
    type: "Feature",
    properties: { ...properties, channel: station.channel, erpW: station.erpW },
    geometry: { type, coordinates },
  });
  return {
    type: "FeatureCollection",
    features: [
      feature("Polygon", [[ring[0], ...ring.toReversed()]], {
        name: `${fieldDbu} dBu F(50,90) protected contour`,
        rule: CONTOUR_RULE,
        fieldDbu,
      }),
      feature("Point", pair(site), { name: "Transmitter site" }),
    ],
  };
}
