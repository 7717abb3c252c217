import type { VNode } from "preact";
import { formatHz, withMinus } from "../../../base/format.js";
import type { Plot } from "../../api/contract.js";
import { Badge, Fact } from "../parts/marks.js";
import { NO_VALUE, signed } from "../parts/words.js";
import { bandMarginText, downText, findingOf, isEstimated } from "./bands.js";
import { bandAt, levelAt } from "./geometry.js";

interface Props {
  plot: Plot;
  /** The reference trace. */
  compared: Plot | undefined;
}

export const unitOf = ({ settings }: Plot): string => settings.unit ?? "dB";

/** The figures under the cursor; without a cursor, those of the worst band. */
export function Readout({
  plot,
  compared,
  cursorMhz,
  stale,
}: Props & { cursorMhz: number | undefined; stale: boolean }): VNode {
  const { worst } = plot.assessment;
  const mhz = cursorMhz ?? (worst ? worst.centreHz : (plot.lowerEdgeHz + plot.upperEdgeHz) / 2) / 1e6;
  const band = stale ? undefined : bandAt(plot, mhz);
  const level = stale ? null : levelAt(plot.trace, mhz);
  const other = compared ? levelAt(compared.trace, mhz) : null;
  const levelText = (db: number): string =>
    withMinus(plot.scale === "mask" ? `${(-db).toFixed(1)} dB down` : `${db.toFixed(1)} ${unitOf(plot)}`);
  return (
    <dl class="readout">
      <Fact label={cursorMhz !== undefined ? "Cursor" : worst ? "Worst band" : "Centre"}>{mhz.toFixed(3)} MHz</Fact>
      <Fact label="Trace">{level === null ? NO_VALUE : levelText(level)}</Fact>
      {compared && (
        <Fact label="Change">
          {level === null || other === null ? NO_VALUE : `${signed((level - other).toFixed(1))} dB`}
        </Fact>
      )}
      {plot.scale === "mask" && (
        <>
          <Fact label="Band">{band ? `${downText(band)} dB down` : NO_VALUE}</Fact>
          <Fact label="Limit">{band ? `${band.limitDb.toFixed(1)} dB down` : NO_VALUE}</Fact>
          <Fact label="Margin">
            {band ? (
              <>
                {bandMarginText(band)} <Badge {...findingOf(band)} />
              </>
            ) : (
              NO_VALUE
            )}
          </Fact>
        </>
      )}
    </dl>
  );
}

export function Key({ plot, compared }: Props): VNode {
  const { bands, floor, mask } = plot.assessment;
  const measured = bands.filter((band) => !isEstimated(band));
  const has = (state: string): boolean => bands.some((band) => band.state === state);
  const entries: [kind: string, text: string | false | undefined][] = [
    ["trace", "Trace"],
    ["compare", compared && "Reference"],
    ["mask", plot.scale === "mask" && `Mask (${mask})`],
    ["band", measured.length > 0 && "Band level"],
    ["estimated", bands.some(isEstimated) && "Estimated from ahead of the filter"],
    ["bound", measured.some(({ nearFloor }) => nearFloor) && "At the floor: this low or lower"],
    ["floor", !!floor && (floor.known ? "Noise floor" : "Noise floor (quietest band)")],
    ["fail", has("fail") && "Over the limit"],
    ["unresolved", has("unresolved") && "Unresolved"],
    ["excluded", has("excluded") && "Excluded"],
  ];
  return (
    <ul class="key" aria-label="Key">
      {entries.map(
        ([kind, text]) =>
          text && (
            <li key={kind} class={`key-${kind}`}>
              {text}
            </li>
          ),
      )}
    </ul>
  );
}

export function settingsText({ settings, assessment }: Plot): string {
  const { instrument, rbwHz, detector, attenuationDb, sweeps, points } = settings;
  const { channelPowerDbm, signal } = assessment;
  return [
    signal === "present" && channelPowerDbm !== null && `Channel power ${withMinus(channelPowerDbm.toFixed(1))} dBm`,
    `RBW ${rbwHz === null ? "unknown" : formatHz(rbwHz)}`,
    detector && `${detector === "rms" ? "RMS" : detector} detector`,
    attenuationDb !== null && `${attenuationDb} dB attenuation`,
    sweeps !== null && sweeps > 1 && `${sweeps} sweeps averaged`,
    `${points} points`,
    instrument,
  ]
    .filter(Boolean)
    .join(" · ");
}
