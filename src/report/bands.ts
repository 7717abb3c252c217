/** The proof's table of bands. */
import { formatDb, withMinus } from "../base/format.js";
import type { Assessment, Band } from "../spectrum/assessment.js";
import { allBands, isWindow } from "../spectrum/bands.js";
import { type Column, type Html, markup, table } from "./html.js";

/** Every band this near is listed. A wide scan has thousands more, of which the worst are. */
const NEAR_MHZ = 6.5;
const MOST_FAR_BANDS = 16;

const level = (db: number, isBound = false): string =>
  Number.isFinite(db) ? `${isBound ? "≥ " : ""}${withMinus(formatDb(db).replace(" dB", ""))}` : "–";

function columns(assessment: Assessment): Column<Band>[] {
  const { worst } = assessment;
  const result = ({ state, doubt, centreHz, source }: Band): string =>
    (doubt ? `? ${doubt}` : state === "fail" ? "FAIL" : state) +
    (source === "before-filter" ? ", est." : "") +
    (centreHz === worst?.centreHz ? " ◄" : "");
  return [
    {
      heading: "Offset MHz",
      cell: (band) =>
        (isWindow(assessment, band) ? "* " : "") +
        (band.offsetMhz > 0 ? "+" : "") +
        withMinus(band.offsetMhz.toFixed(2)),
    },
    { heading: "Centre MHz", cell: ({ centreHz }) => (centreHz / 1e6).toFixed(2) },
    { heading: "Down dB", cell: (band) => level(band.attenuationDb, band.nearFloor) },
    { heading: "Limit dB", cell: (band) => level(band.limitDb) },
    { heading: "Margin dB", cell: (band) => (band.state === "excluded" ? "–" : level(band.marginDb, band.nearFloor)) },
    { heading: "Result", cell: result, kind: "label" },
    { heading: "± dB", cell: (band) => level(band.uncertaintyDb ?? NaN) },
  ];
}

function leftOut(bands: readonly Band[]): string {
  const counts = new Map<string, number>();
  for (const { state } of bands) counts.set(state, (counts.get(state) ?? 0) + 1);
  const tally = [...counts].map(([state, count]) => `${count} ${state}`).join(", ");
  return `Beyond ${NEAR_MHZ} MHz only the worst bands are listed. The other ${bands.length} count in the verdict too: ${tally}.`;
}

export function bandTables(assessment: Assessment): Html {
  const [bands, { worst }] = [allBands(assessment), assessment];
  const rank = ({ state }: Band): number => ["fail", "unresolved", "pass", "excluded"].indexOf(state);
  const isListed = (band: Band): boolean => Math.abs(band.offsetMhz) < NEAR_MHZ || band.centreHz === worst?.centreHz;
  const far = bands.filter((band) => !isListed(band)).sort((a, b) => rank(a) - rank(b) || a.marginDb - b.marginDb);
  const shown = [...bands.filter(isListed), ...far.slice(0, MOST_FAR_BANDS)];
  shown.sort((a, b) => Math.abs(a.offsetMhz) - Math.abs(b.offsetMhz));
  const side = (caption: string, sign: number): Html => {
    const rows = shown.filter((band) => Math.sign(band.offsetMhz) === sign);
    return table(columns(assessment), rows, { caption, isBad: (band) => band.state === "fail" });
  };
  return markup`<div class="pair">${side("Below the channel", -1)}${side("Above the channel", 1)}</div>
<p class="small">Offset is from the nearer channel edge. Down is the band's power below the channel's.
◄ marks the least margin. ≥ marks a band near the analyzer's own limit, whose figures are lower bounds.
${shown.some((band) => isWindow(assessment, band)) && "* marks a 500 kHz window centred on a narrow emission, which counts as a band does."}
± is three standard deviations of the sweep's scatter.
${shown.some((band) => band.source === "before-filter") && "est. marks a band that was estimated from ahead of the mask filter; any others were measured after it."}
${shown.some((band) => band.doubt) && "? marks an unresolved band, with what is in doubt; the findings say more."}
${far.length > MOST_FAR_BANDS && leftOut(far.slice(MOST_FAR_BANDS))}</p>`;
}
