/** Places on the WGS 84 ellipsoid. The FCC's NAD 83 differs from it by a metre or two. */

export interface Position {
  latitudeDeg: number;
  /** Negative west of Greenwich. */
  longitudeDeg: number;
}

const EQUATOR_RADIUS_KM = 6378.137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const RADIANS = Math.PI / 180;
/** Short enough to be right to a metre over the longest contour. */
const STEP_KM = 2;

type Course = readonly [latitude: number, longitude: number, heading: number];

/** Follows the geodesic in short steps, each at the rates of its own midpoint. */
export function destination(from: Position, azimuthDeg: number, distanceKm: number): Position {
  const steps = Math.ceil(distanceKm / STEP_KM);
  let course: Course = [from.latitudeDeg * RADIANS, from.longitudeDeg * RADIANS, azimuthDeg * RADIANS];
  for (let step = 0; step < steps; step++) {
    course = advance(course, advance(course, course, distanceKm / steps / 2), distanceKm / steps);
  }
  return { latitudeDeg: course[0] / RADIANS, longitudeDeg: course[1] / RADIANS };
}

function advance(from: Course, [latitude, , heading]: Course, km: number): Course {
  const squash = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2;
  const eastRadiusKm = EQUATOR_RADIUS_KM / Math.sqrt(squash);
  const northRadiusKm = (eastRadiusKm * (1 - ECCENTRICITY_SQUARED)) / squash;
  const east = (km * Math.sin(heading)) / (eastRadiusKm * Math.cos(latitude));
  return [from[0] + (km * Math.cos(heading)) / northRadiusKm, from[1] + east, from[2] + east * Math.sin(latitude)];
}

/** Latitude then longitude: "39.7328,-105.2361", or as a licence has it, "39-43-58.0 N 105-14-10.0 W". */
export function parsePosition(text: string): Position | undefined {
  const plain = text.trim().replaceAll("\u2212", "-");
  const signed = /^([+-]?\d+(?:\.\d+)?)°?\s*[,;\s]\s*([+-]?\d+(?:\.\d+)?)°?$/.exec(plain);
  const lettered = /^([^NS]+)([NS])[,;\s]*([^EW]+)([EW])$/.exec(plain.toUpperCase());
  let [latitudeDeg, longitudeDeg] = [Number(signed?.[1]), Number(signed?.[2])];
  if (lettered) {
    latitudeDeg = degreesOf(lettered[1] ?? "") * (lettered[2] === "S" ? -1 : 1);
    longitudeDeg = degreesOf(lettered[3] ?? "") * (lettered[4] === "W" ? -1 : 1);
  }
  // Nearer a pole than this, a contour could enclose it.
  return Math.abs(latitudeDeg) <= 85 && Math.abs(longitudeDeg) <= 180 ? { latitudeDeg, longitudeDeg } : undefined;
}

function degreesOf(text: string): number {
  const parts = text.replace(/[\s°'"′″]+$/, "").split(/[\s°'"′″:-]+/);
  if (parts.length > 3 || !parts.every((part) => /^\d+(\.\d+)?$/.test(part))) return NaN;
  const [degrees = NaN, minutes = 0, seconds = 0] = parts.map(Number);
  return minutes < 60 && seconds < 60 ? degrees + minutes / 60 + seconds / 3600 : NaN;
}

/** A longitude typed without its minus sign puts a US station in Asia. Guam and the far Aleutians are truly east. */
export function positionWarning({ longitudeDeg }: Position): string | undefined {
  if (longitudeDeg <= 0 || (longitudeDeg > 144 && longitudeDeg < 146.5) || longitudeDeg > 172) return undefined;
  return "The site is east of Greenwich. A longitude in the Americas is negative, or ends in W.";
}
