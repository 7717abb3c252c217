import type { VNode } from "preact";
import type { Band, Doubt } from "../../../spectrum/assessment.js";
import { inOrder, isWindow } from "../../../spectrum/bands.js";
import type { Plot } from "../../api/contract.js";
import type { Finding } from "../parts/condition.js";
import { type Column, Table } from "../parts/layout.js";
import { Badge } from "../parts/marks.js";
import { marginText, NO_VALUE, signed } from "../parts/words.js";

const DOUBTS: Record<Doubt, string> = {
  floor: "noise floor",
  "phase-noise": "phase noise",
  distortion: "analyzer distortion",
  "wide-rbw": "RBW too wide",
  overload: "overload",
  detector: "detector",
  station: "another station",
  skirt: "a neighbour's skirt",
  gap: "missing points",
  response: "no response data",
  antenna: "may be off-air pickup",
  tuning: "analyzer tuning",
  estimate: "too near for an estimate",
};

export const isEstimated = ({ source }: Band): boolean => source === "before-filter";

export function findingOf(band: Band): Finding {
  const { tone, label } = stateOf(band);
  return { tone, label: isEstimated(band) ? `${label}, estimated` : label };
}

function stateOf({ state, doubt }: Band): Finding {
  if (state === "unresolved") return { tone: "warning", label: `Unresolved${doubt ? `: ${DOUBTS[doubt]}` : ""}` };
  if (state === "excluded") return { tone: "none", label: "Excluded" };
  return state === "fail" ? { tone: "critical", label: "Fail" } : { tone: "fine", label: "Pass" };
}

export const downText = ({ attenuationDb, nearFloor }: Band): string =>
  Number.isFinite(attenuationDb) ? `${nearFloor ? "≥" : ""}${attenuationDb.toFixed(1)}` : NO_VALUE;

/** An excluded band holds another station, so a margin there would mean nothing. */
export const bandMarginText = ({ state, marginDb, nearFloor }: Band): string =>
  marginText(state === "excluded" ? null : marginDb, nearFloor);

export function BandTable({ plot }: { plot: Plot }): VNode | null {
  const { bands, worst } = plot.assessment;
  if (!bands.length) return null;
  const columns: Column<Band>[] = [
    { heading: "From edge, MHz", kind: "number", cell: ({ offsetMhz }) => signed(offsetMhz.toFixed(2)) },
    { heading: "Centre, MHz", kind: "number", cell: ({ centreHz }) => (centreHz / 1e6).toFixed(2) },
    { heading: "Down, dB", kind: "number", cell: downText },
    { heading: "Give or take, dB", kind: "number", cell: ({ uncertaintyDb }) => uncertaintyDb?.toFixed(1) ?? NO_VALUE },
    { heading: "Limit, dB", kind: "number", cell: ({ limitDb }) => limitDb.toFixed(1) },
    { heading: "Margin", kind: "number", cell: bandMarginText },
    {
      heading: "State",
      kind: "prose",
      cell: (band) => (
        <>
          <Badge {...findingOf(band)} /> {isWindow(plot.assessment, band) && "Window on a narrow emission "}
          {band.centreHz === worst?.centreHz && <strong>Worst</strong>}
        </>
      ),
    },
  ];
  return (
    <details class="more">
      <summary>All {bands.length} bands</summary>
      <Table label="Bands" columns={columns} rows={inOrder(plot.assessment)} dense />
    </details>
  );
}
