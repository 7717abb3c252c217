import type { ComponentChildren, VNode } from "preact";
import type { TransmitterStatus } from "../../../monitor/status-schema.js";
import {
  airOf,
  alarmTone,
  byUrgency,
  dataAgeMs,
  marginTone,
  readingTone,
  toneOf,
  verdictOf,
} from "../parts/condition.js";
import { Badge, Caveats, Fact, Figure } from "../parts/marks.js";
import { ageText, marginText, nameOf, readingText } from "../parts/words.js";

/** All that a tile knows. It asks nothing of the page around it, so tiles of many sites can stand together. */
export interface TileProps {
  status: TransmitterStatus;
  href?: string;
  /** Where the transmitter is, when that is not plain from the page. */
  place?: string;
  /** For a stand-in, of which no channel, mask or analyzer is known. */
  caption?: string;
  picture?: ComponentChildren;
}

const MOST_ALARMS = 2;

export function Tile({ status, href, place, caption, picture }: TileProps): VNode {
  const ageMs = dataAgeMs(status);
  const alarms = status.alarms.filter(({ active }) => active).sort(byUrgency);
  const stale = status.sweep?.stale || Object.values(status.readings).some(({ quality }) => quality === "stale");
  const reading = (name: string): VNode => (
    <Figure text={readingText(name, status.readings[name])} tone={readingTone(status, name)} />
  );
  return (
    <li class={`tile ${toneOf(status)}`}>
      <header>
        <h2>{href ? <a href={href}>{nameOf(status)}</a> : nameOf(status)}</h2>
        <p>{caption ?? [place, `Channel ${status.channel}`, status.mask].filter(Boolean).join(" · ")}</p>
      </header>
      <div class="badges">
        <Badge {...airOf(status)} />
        {!caption && <Badge {...verdictOf(status)} />}
      </div>
      {picture}
      <dl class="facts">
        <Fact label="Margin">
          <Figure text={marginText(status.marginDb, !!status.sweep?.marginIsLowerBound)} tone={marginTone(status)} />
        </Fact>
        <Fact label="Power">{reading("forward_power")}</Fact>
        <Fact label="VSWR">{reading("vswr")}</Fact>
      </dl>
      {status.verdict && status.sweep && <Caveats verdict={status.verdict} of={status.sweep} />}
      <footer>
        <div class="badges">
          {status.maintenance && <Badge tone="held" label="In maintenance" />}
          {alarms.slice(0, MOST_ALARMS).map((alarm) => (
            <Badge key={alarm.alarm} tone={alarmTone(alarm)} label={alarm.label} />
          ))}
          {alarms.length > MOST_ALARMS && <span>and {alarms.length - MOST_ALARMS} more</span>}
          {!alarms.length && !status.maintenance && !stale && ageMs !== null && <span>No active alarm</span>}
        </div>
        {ageMs === null || stale ? (
          <Badge tone="unknown" label={ageMs === null ? "No data yet" : `Stale: ${ageText(ageMs)} old`} />
        ) : (
          <span>Data {ageText(ageMs)} old</span>
        )}
      </footer>
    </li>
  );
}
