import type { ComponentChildren, VNode } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import { withMinus } from "../../../base/format.js";
import { measuredMarginDb } from "../../../spectrum/reasons.js";
import type { Plot } from "../../api/contract.js";
import { Chart } from "../parts/chart.js";
import { VERDICTS } from "../parts/condition.js";
import { Choice } from "../parts/layout.js";
import { Badge, Caveats, Figure } from "../parts/marks.js";
import type { Pen, Range } from "../parts/pen.js";
import { marginText, withoutCommands } from "../parts/words.js";
import { BandTable } from "./bands.js";
import { BAND_MHZ, extentOf, levelRangeOf } from "./geometry.js";
import { paintSpectrum } from "./paint.js";
import { Key, Readout, settingsText, unitOf } from "./readout.js";

interface Props {
  plot: Plot;
  /** The reference trace. */
  compared?: Plot;
  /** A plot shown beside this one, to share its scale. */
  beside?: Plot;
  /** Says that the plot is not of the present, and why. */
  stale?: string;
  /** Puts its advice in the terms of the page that it is on. */
  worded?: (warning: string) => string;
  /** Drawn under the plot, on the same frequency axis. */
  below?: (mhz: Range) => ComponentChildren;
}

function zoomsOf(plot: Plot): { label: string; range?: Range }[] {
  const [lowMhz, highMhz] = [plot.lowerEdgeHz / 1e6, plot.upperEdgeHz / 1e6];
  return [
    { label: "Full span" },
    { label: "Lower edge", range: [lowMhz - 3.5, lowMhz + 1] },
    { label: "Upper edge", range: [highMhz - 1, highMhz + 3.5] },
  ];
}

/** A verdict that stands by itself, as a file's or a saved trace's does. */
export function VerdictLine({ plot: { assessment } }: { plot: Plot }): VNode {
  const { verdict, marginDb, marginIsLowerBound, channel, mask } = assessment;
  return (
    <div class="verdict">
      <Badge {...VERDICTS[verdict]} />
      {marginDb !== null && (
        <span>
          Margin <Figure text={marginText(marginDb, marginIsLowerBound)} />
        </span>
      )}
      <span>
        Channel {channel} · {mask}
      </span>
      <Caveats verdict={verdict} of={{ ...assessment, measuredMarginDb: measuredMarginDb(assessment) }} />
    </div>
  );
}

/** The one plot of a judged trace: live, saved or uploaded. */
export function Spectrum({ plot, compared: offered, beside, stale, below, worded = withoutCommands }: Props): VNode {
  const [zoom, setZoom] = useState<Range>();
  const [cursorMhz, setCursorMhz] = useState<number>();
  const onMask = plot.scale === "mask";
  // Levels under channel power and levels in dBm cannot share an axis.
  const compared = offered?.scale === plot.scale ? offered : undefined;
  const whole = extentOf(plot);
  const y = useMemo(() => levelRangeOf(beside?.scale === plot.scale ? [plot, beside] : [plot]), [plot, beside]);
  const draw = useCallback((pen: Pen) => paintSpectrum(pen, plot, compared), [plot, compared]);
  const zooms = zoomsOf(plot);
  const { verdict, marginDb, marginIsLowerBound, channel, warnings } = plot.assessment;
  const summary = `${VERDICTS[verdict].label}${marginDb === null ? "" : `, margin ${marginText(marginDb, marginIsLowerBound)}`}`;
  return (
    <div class="spectrum">
      <div class="caption">
        <span>
          {onMask ? "dB under channel power, in 500 kHz" : `${unitOf(plot)}, with no signal to set the mask by`},
          against MHz
        </span>
        <Choice
          label="Zoom"
          options={zooms}
          chosen={zooms.find(({ range }) => String(range) === String(zoom))}
          onChoose={({ range }) => setZoom(range)}
        />
      </div>
      <Readout plot={plot} compared={compared} cursorMhz={cursorMhz} stale={!!stale} />
      <div class={stale ? "framed is-stale" : "framed"}>
        <Chart
          label={`Spectrum of channel ${channel}. ${stale ?? summary}. Arrow keys move the cursor; plus and minus zoom.`}
          whole={whole}
          x={zoom ?? whole}
          y={y}
          yText={(db) => withMinus(String(onMask ? -db : db))}
          step={BAND_MHZ}
          draw={draw}
          onCursor={setCursorMhz}
          onZoom={setZoom}
        />
        {stale && (
          <p class="stamp">
            <Badge tone="unknown" label={stale} />
          </p>
        )}
      </div>
      {below?.(zoom ?? whole)}
      <Key plot={plot} compared={compared} />

      {!stale && warnings.length > 0 && (
        <ul class="advice">
          {warnings.map((warning) => (
            <li key={warning}>{worded(warning)}</li>
          ))}
        </ul>
      )}
      <p class="fine-print">{settingsText(plot)}</p>
      {!stale && <BandTable plot={plot} />}
    </div>
  );
}
