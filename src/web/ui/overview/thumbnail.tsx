import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Line, Plot, TransmitterStatus } from "../../api/contract.js";
import { useApi } from "../data/hooks.js";
import { hasAnalyzer } from "../parts/condition.js";
import { extentOf, levelRangeOf, pointsOf, spanOf } from "../spectrum/geometry.js";

/** A sweep is large, so the picture follows at this pace, and at once when the verdict changes. */
const REFRESH_MS = 15_000;
const WIDTH = 600;
const HEIGHT = 200;

function Sketch({ plot }: { plot: Plot }): VNode {
  const [[left, right], [foot, top]] = [extentOf(plot), levelRangeOf([plot])];
  const x = (mhz: number): number => Math.round(((mhz - left) / (right - left)) * WIDTH * 10) / 10;
  const y = (db: number): number => Math.round(((db - top) / (foot - top)) * HEIGHT * 10) / 10;
  const path = (line: Line): string =>
    pointsOf(line)
      .map(([mhz, db], i, all) =>
        Number.isNaN(db) ? "" : `${Number.isNaN(all[i - 1]?.[1] ?? NaN) ? "M" : "L"}${x(mhz)} ${y(db)}`,
      )
      .join("");
  const { bands } = plot.assessment;
  // Over these bands the trace is only the analyzer's floor, which may lie above the mask.
  const estimated = {
    frequencyHz: bands.map(({ centreHz }) => centreHz),
    levelDb: bands.map(({ source, attenuationDb }) => (source === "before-filter" ? -attenuationDb : null)),
  };
  return (
    <svg class="thumbnail" viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
      {bands
        .filter(({ state }) => state !== "pass")
        .map((band) => {
          const [from, to] = spanOf(band);
          return <rect key={from} class={band.state} x={x(from)} width={x(to) - x(from)} height={HEIGHT} />;
        })}
      <path class="trace" d={path(plot.trace)} />
      <path class="mask" d={path(plot.maskLine)} />
      <path class="mask" stroke-dasharray="3 3" d={path(estimated)} />
    </svg>
  );
}

function Latest({ status }: { status: TransmitterStatus }): VNode {
  const { id, verdict, sweep } = status;
  const turn = Math.floor(Date.parse(sweep?.time ?? "") / REFRESH_MS);
  const { data } = useApi("GET transmitters/:transmitter/spectrum", { transmitter: id }, `${verdict} ${turn}`);
  const plot = data?.spectrum;
  return useMemo(() => (plot ? <Sketch plot={plot} /> : <div class="thumbnail" />), [plot]);
}

export function Thumbnail({ status }: { status: TransmitterStatus }): VNode {
  if (status.verdict) return <Latest status={status} />;
  return <div class="thumbnail blank">{hasAnalyzer(status) ? "No fresh sweep" : "The mask is not watched"}</div>;
}
