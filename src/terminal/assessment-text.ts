import { formatDb } from "../base/format.js";
import { placeOf, spanText } from "../spectrum/advice.js";
import type { Assessment, Band } from "../spectrum/assessment.js";
import { inOrder, isWindow } from "../spectrum/bands.js";
import { worstMeasured } from "../spectrum/reasons.js";
import { table } from "./table.js";

/** A wide scan has thousands of bands; past this, only those that need attention are listed. */
const MOST_ROWS = 64;

export function assessmentText(
  result: Assessment,
  whyNoPower = "it needs calibrated levels (--unit) and the RBW (--rbw)",
): string {
  const estimate = result.estimate ? " (estimate)" : "";
  const lines = [`${result.verdict.toUpperCase()}${estimate}: channel ${result.channel}, ${result.mask} mask`];
  if (result.worst) {
    const bound = result.marginIsLowerBound ? "at least " : "";
    lines.push(`Worst band: ${placeOf(result.worst)}, margin ${bound}${formatDb(result.worst.marginDb)}`);
  }
  if (result.signal === "present") {
    const unknown = `not known, as ${whyNoPower}`;
    lines.push(
      `Channel power: ${result.channelPowerDbm === null ? unknown : `${result.channelPowerDbm.toFixed(1)} dBm`}`,
    );
  }
  const measured = worstMeasured(result);
  if (result.marginIsLowerBound && result.worst?.state === "pass") {
    const found = measured && `${placeOf(measured)}, margin ${formatDb(measured.marginDb)}`;
    lines.push(`Worst band clear of the analyzer's own limit: ${found ?? "none"}`);
  }
  if (result.covered) lines.push(`Covers: ${spanText(result.covered)}, and nothing beyond`);
  if (result.cause) lines.push(`Likely cause: ${result.cause.message}`);
  if (result.bands.length) lines.push("", bandTable(result));
  if (result.warnings.length) lines.push("", ...result.warnings.map((warning) => `- ${warning}`));
  return lines.join("\n");
}

function bandTable(result: Assessment): string {
  const [bands, { worst }] = [inOrder(result), result];
  const notable = (band: Band): boolean => Math.abs(band.offsetMhz) < 6 || band.state === "fail" || band === worst;
  const shown = bands.length > MOST_ROWS ? bands.filter(notable) : bands;
  const cell = (db: number, band?: Band): string =>
    Number.isNaN(db) ? "-" : `${band?.nearFloor ? "> " : ""}${db.toFixed(1)}`;
  const rows = shown.map((band) => [
    `${band.offsetMhz > 0 ? "+" : ""}${band.offsetMhz.toFixed(2)}`,
    (band.centreHz / 1e6).toFixed(2),
    cell(band.attenuationDb, band),
    cell(band.limitDb),
    cell(band.marginDb, band),
    `${band.state}${band.doubt ? ` (${band.doubt})` : ""}${band.source === "before-filter" ? ", estimated" : ""}${isWindow(result, band) ? ", centred window" : ""}${band === worst ? "  <- worst" : ""}`,
    cell(band.uncertaintyDb ?? NaN),
  ]);
  const heading = ["Offset MHz", "Centre MHz", "Down dB", "Limit dB", "Margin dB", "State", "+/- dB"];
  const rest = bands.length - shown.length;
  return table([heading, ...rows], [0, 1, 2, 3, 4, 6]) + (rest ? `\n${rest} further bands are listed by --json.` : "");
}
