import type { VNode } from "preact";
import { formatValue } from "../../../base/format.js";
import { labelOf } from "../../../base/labels.js";
import type { Threshold } from "../../../config/limits.js";
import type { ReadingStatus, TransmitterStatus } from "../../../monitor/status-schema.js";
import { readingTone } from "../parts/condition.js";
import { Panel } from "../parts/layout.js";
import { Figure } from "../parts/marks.js";
import { ageText, readingText } from "../parts/words.js";

const FIRST = ["mask_margin", "forward_power", "vswr", "reflected_power", "return_loss", "erp", "temperature"];

export function inPanelOrder(names: readonly string[]): string[] {
  return [...FIRST.filter((name) => names.includes(name)), ...names.filter((name) => !FIRST.includes(name))];
}

/** These say more in their text than in their number. */
const WORDY = ["program_present", "video_height", "tsid", "vct_tsid", "short_name"];

/** Status points are named so, and may have no limit to tell them by. */
const SWITCH_NAME = /(^|_)(open|closed|fault|warning|good|present|on|muted|control)$/;

/** "Yes" or "No", for a reading that is one or the other. */
export function switchText(
  name: string,
  value: number | null,
  unit: string,
  limits: readonly Threshold[] = [],
): string | undefined {
  const isSwitch = limits.length ? limits.every(({ side }) => side === "at") : SWITCH_NAME.test(name);
  return isSwitch && !unit && (value === 0 || value === 1) ? (value ? "Yes" : "No") : undefined;
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** The scale comes from the limits alone, so it holds still while the needle moves. */
function scaleOf(name: string, limits: readonly Threshold[]): (value: number) => number {
  const values = limits.map(({ value }) => value);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const twoSided = new Set(limits.map(({ side }) => side)).size > 1;
  const floor = name === "vswr" ? 1 : Math.min(0, 2 * least);
  const room =
    (twoSided ? (most - least) / 2 : (most - floor) / (limits[0]?.side === "below" || name === "vswr" ? 1 : 4)) || 1;
  const from = twoSided ? least - room : floor;
  return (value) => Math.min(1, Math.max(0, (value - from) / (most + room - from)));
}

function Scale({ name, value, limits }: { name: string; value: number | null; limits: Threshold[] }): VNode {
  const shareOf = scaleOf(name, limits);
  return (
    <svg class="scale" aria-hidden="true">
      <rect class="track" y="6" width="100%" height="6" />
      {limits.toReversed().map(({ side, severity, value: limit }) => {
        const at = shareOf(limit);
        const [x, width] = side === "above" ? [at, 1 - at] : [0, at];
        const passed = value !== null && (side === "above" ? value > limit : value < limit);
        return (
          <g key={side + severity} class={`zone-${severity} ${passed ? severity : ""}`}>
            <rect x={percent(x)} y="6" width={percent(width)} height="6" />
            <line x1={percent(at)} x2={percent(at)} y1="3" y2="15" />
          </g>
        );
      })}
      {value !== null && (
        <svg x={percent(shareOf(value))} overflow="visible">
          <path class="needle" d="M-5 0h10L1.500 5v13h-3V5z" />
        </svg>
      )}
    </svg>
  );
}

function limitText({ side, severity, value }: Threshold, unit: string): string {
  const when = side === "at" && (value === 0 || value === 1) ? `if ${value ? "yes" : "no"}` : undefined;
  return `${severity === "critical" ? "Critical" : "Warn"} ${when ?? `${side} ${formatValue(value, unit)}`}`;
}

function remarkOn({ quality, text, ageMs }: ReadingStatus): string | undefined {
  if (quality === "stale") return `Stale: last read ${ageText(ageMs)} ago`;
  return quality === "unknown" ? `Unknown${text ? `: ${text}` : ""}` : text;
}

function Meter({ status, name, reading }: { status: TransmitterStatus; name: string; reading: ReadingStatus }): VNode {
  const limits = status.limits[name] ?? [];
  const rising = limits.toSorted((a, b) => a.value - b.value);
  const levels = limits.filter(({ side }) => side !== "at");
  const { value, unit } = reading;
  const tone = readingTone(status, name);
  const words = value !== null && WORDY.includes(name) ? reading.text : undefined;
  const remark = words ? undefined : remarkOn(reading);
  return (
    <li class={`meter ${tone}`}>
      <h3>
        {name === "contour_distance" && status.contour ? `${status.contour.fieldDbu} dBu contour` : labelOf(name)}
      </h3>
      {words ? (
        <span class="words">{words}</span>
      ) : (
        <Figure text={switchText(name, value, unit, limits) ?? readingText(name, reading)} tone={tone} />
      )}
      {levels.length > 0 && <Scale name={name} value={value} limits={levels} />}
      {remark && <p class="remark">{remark}</p>}
      {limits.length > 0 && (
        <details>
          <summary>{rising.map((limit) => limitText(limit, unit)).join(" · ")}</summary>
          {rising.map((limit) => (
            <p key={limit.side + limit.severity}>{`${limitText(limit, unit)}: ${limit.basis}.`}</p>
          ))}
        </details>
      )}
    </li>
  );
}

/** The `main` readings are the RF ones and those with limits. The rest have a panel of their own, if there are any. */
export function Meters({ status, main }: { status: TransmitterStatus; main: boolean }): VNode | null {
  const isMain = (name: string): boolean =>
    [...FIRST, "contour_distance"].includes(name) || !!status.limits[name]?.length;
  const names = inPanelOrder(Object.keys(status.readings)).filter((name) => isMain(name) === main);
  if (!main && !names.length) return null;
  return (
    <Panel title={main ? "Meters" : "Other readings"}>
      {!names.length && <p class="empty">No power meter has given a reading.</p>}
      <ul class={main ? "meters" : "meters minor"}>
        {names.map((name) => {
          const reading = status.readings[name];
          return reading && <Meter key={name} status={status} name={name} reading={reading} />;
        })}
      </ul>
    </Panel>
  );
}
