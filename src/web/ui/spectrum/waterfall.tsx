import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { formatDuration } from "../../../base/format.js";
import { maskLimitDb } from "../../../rules/masks.js";
import type { Plot, Waterfall as Sweeps, WaterfallRow } from "../../api/contract.js";
import { useStore } from "../data/store.js";
import { readPalette } from "../parts/palette.js";
import type { Range } from "../parts/pen.js";
import { theme } from "../shell/theme.js";
import { bandAt } from "./geometry.js";

export const WATERFALL_ROWS = 120;
/** Rows are drawn taller until there are enough to fill the picture. */
const FEWEST_ROWS = 20;
/** The ends of the grey scale, in dB under channel power. */
const DEEPEST_DB = 100;
const SHALLOWEST_DB = 10;
/** A pause of more periods than this between sweeps is drawn as a gap. */
const MOST_PERIODS = 3;

interface Props {
  sweeps: Sweeps;
  /** The latest, for its channel and mask. */
  plot: Plot;
  everyMs: number;
  mhz: Range;
  stale: boolean;
}

/** Newest first, with an empty row for each sweep that was missed. */
function withGaps(rows: readonly WaterfallRow[], everyMs: number): (WaterfallRow | undefined)[] {
  const pauses = rows.slice(1).map((row, i) => Date.parse(row.time) - Date.parse(rows[i]?.time ?? ""));
  // A slow analyzer takes longer than it is asked to.
  const periodMs = Math.max(everyMs, pauses.toSorted((a, b) => a - b)[Math.floor((pauses.length - 1) / 2)] ?? 0);
  return rows
    .flatMap((row, i) => {
      const periods = Math.min(WATERFALL_ROWS, Math.round((pauses[i] ?? 0) / periodMs));
      return [row, ...Array<undefined>(periods > MOST_PERIODS ? periods - 1 : 0)];
    })
    .reverse()
    .slice(0, WATERFALL_ROWS);
}

const rgb = (colour: string): number[] => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

function paint(canvas: HTMLCanvasElement, rows: (WaterfallRow | undefined)[], { sweeps, plot, mhz }: Props): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const { width, height } = canvas;
  const palette = readPalette();
  const [grey, red] = [rgb(palette.ink), rgb(palette.critical)];
  const columns = Array.from({ length: width }, (_, x) => {
    const hz = (mhz[0] + ((x + 0.5) / width) * (mhz[1] - mhz[0])) * 1e6;
    const outsideHz = Math.max(plot.lowerEdgeHz - hz, hz - plot.upperEdgeHz);
    // The channel's own edge spills into the first columns, and is no violation.
    const judged = outsideHz > 150e3 && bandAt(plot, hz / 1e6)?.state !== "excluded";
    return {
      share: (hz - sweeps.startHz) / (sweeps.stopHz - sweeps.startHz),
      limitDb: judged ? -maskLimitDb(plot.assessment.mask, outsideHz / 1e6) : Infinity,
    };
  });
  const image = context.createImageData(width, height);
  rows.forEach((row, y) =>
    columns.forEach(({ share, limitDb }, x) => {
      const db = row?.levelDb[Math.floor(share * row.levelDb.length)] ?? null;
      if (db === null) return;
      const over = row?.verdict === "fail" && db > limitDb;
      const strength = Math.min(1, Math.max(0, (db + DEEPEST_DB) / (DEEPEST_DB - SHALLOWEST_DB)));
      const at = 4 * (y * width + x);
      image.data.set(over ? red : grey, at);
      image.data[at + 3] = over ? 230 : 12 + 150 * strength;
    }),
  );
  context.putImageData(image, 0, 0);
}

export function Waterfall(props: Props): VNode {
  const { sweeps, everyMs, mhz, stale } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const rows = withGaps(sweeps.rows, everyMs);
  const shown = rows.filter((row) => row !== undefined);
  const spanMs = Date.parse(shown[0]?.time ?? "") - Date.parse(shown.at(-1)?.time ?? "") || 0;
  const failed = shown.filter(({ verdict }) => verdict === "fail").length;
  useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, rows, props);
  }, [sweeps, rows.length, useStore(theme), ...mhz]);
  return (
    <figure class={stale ? "waterfall is-stale" : "waterfall"}>
      <canvas ref={canvas} width={720} height={Math.max(FEWEST_ROWS, rows.length)} aria-hidden="true" />
      <figcaption>
        Waterfall: the last {shown.length === 1 ? "sweep" : `${shown.length} sweeps over ${formatDuration(spanMs)}`},
        newest on top{failed > 0 && `; ${failed} failed, red where over the mask`}
      </figcaption>
    </figure>
  );
}
