import type { Command } from "commander";
import { InputError } from "../base/errors.js";
import { writeOutput } from "../base/files.js";
import { figure, formatValue } from "../base/format.js";
import { channelWarning } from "../rules/channels.js";
import { contourGeoJson, contourOn, type Radial, type RadialContour } from "../rules/contour-map.js";
import { bandOf, CONTOUR_RULE, contourWarnings, kmToMiles, PROTECTED_FIELD_DBU } from "../rules/contour.js";
import { parsePosition, type Position, positionWarning } from "../rules/position.js";
import { table, toJson } from "../terminal/table.js";
import { heightFlag, requireCurvesErp } from "./support/antenna.js";
import { channelFlag, flag, powerFlag } from "./support/flags.js";
import { readRadials } from "./support/radials.js";

interface Flags {
  channel: number;
  erp: number;
  haat?: number;
  radials?: string;
  site?: Position;
  geojson?: string;
  json?: boolean;
}

const siteFlag = flag(parsePosition, `latitude then longitude: 39.7328,-105.2361 or "39-43-58 N 105-14-10 W"`);

export function define(command: Command): void {
  command
    .description(`the distance to the protected contour (${CONTOUR_RULE})`)
    .requiredOption("--channel <n>", "the RF channel, 2 to 69", channelFlag)
    .requiredOption("--erp <power>", "the ERP in the strongest direction, such as 15kW", powerFlag)
    .option("--haat <height>", "the height above average terrain, such as 300m or 984ft", heightFlag)
    .option("--radials <file>", "a table of azimuth, HAAT and relative field")
    .option("--site <position>", "the antenna's latitude and longitude, such as 39.7328,-105.2361", siteFlag)
    .option("--geojson <file>", "write the contour for a map; - for standard output")
    .option("--json", "print the result as JSON")
    .action(contour);
}

function contour(flags: Flags): void {
  const { channel, erp: erpW, site, geojson } = flags;
  requireCurvesErp(channel, erpW);
  if (geojson !== undefined && !site) throw new InputError("A map needs the antenna's position. Add --site.");
  if (site && geojson === undefined) throw new InputError("--site is for a map. Add --geojson FILE.");

  const station = { channel, erpW };
  const given = radialsOf(flags);
  const radials = given.radials.map((radial) => contourOn(station, radial));
  const farthest = radials.reduce((best, radial) => (radial.distanceKm > best.distanceKm ? radial : best));
  const notes = radials.flatMap((radial) => contourWarnings(radial.erpW, radial.haatM));
  const warnings = [...new Set([...given.warnings, ...notes, channelWarning(channel), site && positionWarning(site)])];
  const result = {
    rule: CONTOUR_RULE,
    ...station,
    haatM: farthest.haatM,
    fieldDbu: PROTECTED_FIELD_DBU[bandOf(channel)],
    distanceKm: farthest.distanceKm,
    radials: flags.radials === undefined ? undefined : radials,
    warnings: warnings.filter((warning) => warning !== undefined),
  };

  if (site && geojson !== undefined) {
    const map = JSON.stringify(contourGeoJson(station, site, given.radials));
    if (geojson === "-") {
      for (const warning of result.warnings) console.error(warning);
      console.log(map);
      return;
    }
    writeOutput(geojson, `${map}\n`);
  }
  const lines = [
    `The ${result.fieldDbu} dBu F(50,90) contour (${CONTOUR_RULE}) ${result.radials ? "reaches" : "lies at"} ` +
      `${result.distanceKm.toFixed(1)} km (${kmToMiles(result.distanceKm).toFixed(1)} mi).`,
    `Channel ${channel}, ERP ${formatValue(erpW, "W")}${result.radials ? "" : `, HAAT ${figure(result.haatM, 4)} m`}.`,
    ...(result.radials ? ["", radialTable(radials), ""] : []),
    ...result.warnings,
    ...(geojson === undefined ? [] : [`Wrote ${geojson}.`]),
  ];
  console.log(flags.json ? toJson(result) : lines.join("\n").trimEnd());
}

function radialsOf({ haat, radials }: Flags): { radials: Radial[]; warnings: string[] } {
  if (radials !== undefined) return readRadials(radials, haat);
  if (haat === undefined) throw new InputError("Give the height above average terrain: --haat 300m, or --radials.");
  return { radials: [{ azimuthDeg: 0, haatM: haat, relativeField: 1 }], warnings: [] };
}

function radialTable(radials: readonly RadialContour[]): string {
  const rows = radials.map((radial) => [
    `${figure(radial.azimuthDeg, 4)}°`,
    `${radial.haatM.toFixed(0)} m`,
    radial.relativeField.toFixed(3),
    formatValue(radial.erpW, "W"),
    `${radial.distanceKm.toFixed(1)} km`,
  ]);
  return table([["Azimuth", "HAAT", "Field", "ERP", "Distance"], ...rows], [0, 1, 2, 3, 4]);
}
