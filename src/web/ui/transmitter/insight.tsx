import type { VNode } from "preact";
import type { TransmitterStatus } from "../../api/contract.js";
import { DialogButton } from "../alarms/action.js";
import { call } from "../data/api.js";
import { alarmTone, type Tone } from "../parts/condition.js";
import { Field, Panel, textOf } from "../parts/layout.js";
import { Badge, Notice } from "../parts/marks.js";
import { nameOf } from "../parts/words.js";

interface Row {
  title: string;
  tone: Tone;
  message: string;
}

const TONES = {
  pass: "fine",
  floor: "fine",
  steady: "fine",
  learning: "none",
  falling: "none",
  unresolved: "unknown",
  unmeasured: "unknown",
  warning: "warning",
  fail: "critical",
} as const;

function rowsOf({ forecast, harmonics, gps, pilot, clocks, alarms }: TransmitterStatus, lost: boolean): Row[] {
  const measured = (
    title: string,
    { state, message }: { state: keyof typeof TONES; message: string },
    stale = false,
  ): Row =>
    stale || lost
      ? { title, tone: "unknown", message: `Stale. The last result: ${message}` }
      : { title, tone: TONES[state], message };
  const clock = (title: string, name: string, message: string): Row => {
    const alarm = alarms.find((each) => each.alarm === name && each.active);
    const doubt = clocks?.dateInDoubt ? " The computer's date is in doubt." : "";
    return { title, tone: alarm ? alarmTone(alarm) : "none", message: message + doubt };
  };
  const rows: (Row | null | undefined)[] = [
    clocks?.silence && clock("Time off the air", "fcc_silence", clocks.silence.message),
    forecast && measured("Margin forecast", forecast),
    ...(harmonics?.orders.map((each) => measured(`Harmonic ${each.order}`, each, harmonics.stale)) ?? []),
    gps && { title: "GPS bands", tone: "none", message: gps.message },
    pilot && measured("Pilot frequency", pilot, pilot.stale),
    clocks && clock("Frequency measurement", "fcc_frequency", clocks.frequency.message),
  ];
  return rows.filter((row) => !!row);
}

function FrequencyButton({ status }: { status: TransmitterStatus }): VNode {
  return (
    <DialogButton
      label="Record a frequency measurement…"
      title={`Frequency measurement of ${nameOf(status)}`}
      explanation="Record one that was made with your own instrument. The next is then due from its date."
      confirm="Record"
      act={(who, form) => {
        const given = (name: string): string | undefined => textOf(form, name).trim() || undefined;
        const body = { ...who, date: given("date"), error: given("error") };
        return call("POST transmitters/:transmitter/frequency", { transmitter: status.id, body });
      }}
    >
      <Field label="Date, if not today">
        <input name="date" type="date" />
      </Field>
      <Field label="Error found (optional)">
        <input name="error" placeholder="Such as -120 Hz" />
      </Field>
    </DialogButton>
  );
}

/** The slow checks: the forecast, the harmonics, the pilot and the FCC's deadlines. */
export function Insight({ status, lost }: { status: TransmitterStatus; lost: boolean }): VNode | null {
  const rows = rowsOf(status, lost);
  if (!rows.length) return null;
  return (
    <Panel title="Further checks" tools={status.clocks && <FrequencyButton status={status} />}>
      <ul class="checks">
        {rows.map(({ title, tone, message }) => (
          <li key={title}>
            <Badge tone={tone} label={title} />
            <p>{message}</p>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

/** Only beside a fresh verdict, since it is read from that sweep. A violation's alarm already tells it. */
export function LikelyCause({ status: { cause, verdict, alarms } }: { status: TransmitterStatus }): VNode | null {
  const told = alarms.some(({ alarm, active }) => active && alarm === "mask_violation");
  return cause && verdict && !told ? <Notice tone="none">{cause.message}</Notice> : null;
}
