import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { listOf } from "../../../base/format.js";
import { labelOf } from "../../../base/labels.js";
import type { AlarmView, SiteStatus } from "../../api/contract.js";
import { call } from "../data/api.js";
import { actor, useBarrier } from "../data/operator.js";
import { whoIs } from "../data/site.js";
import { alarmTone, awaitsAcknowledging } from "../parts/condition.js";
import { Badge, Notice } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { ageText, counted, gistOf } from "../parts/words.js";
import { href } from "../shell/router.js";
import { ActionButton, HoldButton, RecordFields } from "./action.js";
import { signature, Until } from "./maintenance.js";

export const STATES: Record<AlarmView["state"], string> = {
  normal: "Back to normal",
  unacknowledged: "Not acknowledged",
  acknowledged: "Acknowledged",
  returned: "Cleared, not acknowledged",
  shelved: "Shelved",
  maintenance: "In maintenance",
};

interface Props {
  site: SiteStatus;
  alarm: AlarmView;
}

function Paged({ alarm: { paging, state } }: Pick<Props, "alarm">): VNode | null {
  if (!paging) return null;
  const { told, waiting, next } = paging;
  return (
    <>
      <li>{told.length ? `Told: ${listOf(told)}` : "Nobody has been told"}</li>
      {waiting.length > 0 && <li>Still trying: {listOf(waiting)}</li>}
      {next ? (
        <li>
          Next: {listOf(next.to)}, at <Time at={next.time} />
        </li>
      ) : (
        state === "unacknowledged" && <li>Nobody is next</li>
      )}
    </>
  );
}

function Story({ site, alarm }: Props): VNode {
  const { raisedAt, clearedAt, active, acknowledged, shelved, frozen } = alarm;
  return (
    <ul class="story">
      <li>
        Raised <Time at={raisedAt} />
        {active && `, ${ageText(Date.parse(site.time) - Date.parse(raisedAt))} ago`}
      </li>
      {clearedAt && !active && (
        <li>
          Cleared <Time at={clearedAt} />
        </li>
      )}
      {acknowledged && (
        <li>
          Acknowledged <Time at={acknowledged.time} /> {signature(acknowledged)}
        </li>
      )}
      {shelved && (
        <li>
          Shelved <Until hold={shelved} />
        </li>
      )}
      {active && <Paged alarm={alarm} />}
      {frozen && (
        <li>
          <Badge tone="unknown" label="Cannot be measured now" />
        </li>
      )}
    </ul>
  );
}

/** `alone` is the alarm's own page, where there is room for a note. */
export function AlarmCard({ site, alarm, alone }: Props & { alone?: boolean }): VNode {
  const [note, setNote] = useState("");
  const barrier = useBarrier();
  const which = { transmitter: alarm.transmitter, alarm: alarm.alarm };
  const title = `${whoIs(site, alarm.transmitter)} · ${alarm.label}`;
  const severity = labelOf(alarm.severity);
  const tone = alarmTone(alarm);
  return (
    <article class={`alarm ${tone} ${alarm.state} ${alone ? "alone" : ""}`} aria-label={title}>
      <header>
        <Badge tone={tone} label={alarm.active ? severity : `Was ${alarm.severity}`} />
        {alone ? <h1>{title}</h1> : <a href={href("alarms", alarm.transmitter, alarm.alarm)}>{title}</a>}
        <span class="state">{STATES[alarm.state]}</span>
      </header>
      <p class="message">{gistOf(alarm.message)}</p>
      <Story site={site} alarm={alarm} />
      <div class="actions">
        {awaitsAcknowledging(alarm) && (
          <ActionButton
            primary={alarm.active || alone}
            label="Acknowledge"
            act={() => call("POST alarms/:transmitter/:alarm/ack", { ...which, body: actor(note) })}
          />
        )}
        {alarm.shelved ? (
          <ActionButton
            label="Unshelve"
            act={() => call("POST alarms/:transmitter/:alarm/unshelve", { ...which, body: actor() })}
          />
        ) : (
          alarm.state !== "normal" && (
            <HoldButton
              label="Shelve…"
              title={`Shelve ${title}`}
              explanation="It is still recorded, but nobody is paged for it. If it is active when the time ends, it is raised again."
              confirm="Shelve"
              act={(body) => call("POST alarms/:transmitter/:alarm/shelve", { ...which, body })}
            />
          )
        )}
        {alone && barrier && <p>{barrier}</p>}
        {alone && !barrier && awaitsAcknowledging(alarm) && <RecordFields onNote={setNote} />}
      </div>
    </article>
  );
}

export function AlarmList({ site, alarms }: { site: SiteStatus; alarms: readonly AlarmView[] }): VNode {
  return (
    <div class="alarms">
      {alarms.map((alarm) => (
        <AlarmCard key={`${alarm.transmitter}/${alarm.alarm}`} site={site} alarm={alarm} />
      ))}
    </div>
  );
}

/** For a view that is about something else: alarms that have cleared take one line between them. */
export function ActiveAlarms({ site, alarms }: { site: SiteStatus; alarms: readonly AlarmView[] }): VNode {
  const cleared = alarms.filter(({ state }) => state === "returned").length;
  return (
    <>
      <AlarmList site={site} alarms={alarms.filter(({ active }) => active)} />
      {cleared > 0 && (
        <Notice tone="none">
          <a href={href("alarms")}>{counted(cleared, "cleared alarm")} to acknowledge</a>
        </Notice>
      )}
    </>
  );
}
