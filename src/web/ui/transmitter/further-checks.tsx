import type { VNode } from "preact";
import type { TransmitterStatus } from "../../api/contract.js";
import { DialogButton } from "../alarms/action.js";
import { call } from "../data/api.js";
import { rowFinding } from "../parts/condition.js";
import { Field, Panel, textOf } from "../parts/layout.js";
import { Badge, Notice } from "../parts/marks.js";
import { nameOf, rowText } from "../parts/words.js";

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

/** The measurements' rows. */
export function FurtherChecks({ status }: { status: TransmitterStatus }): VNode | null {
  const { rows = [] } = status;
  if (!rows.length) return null;
  const takesFrequency = rows.some(({ action }) => action === "frequency");
  return (
    <Panel title="Further checks" tools={takesFrequency && <FrequencyButton status={status} />}>
      <ul class="checks">
        {rows.map((row) => (
          <li key={row.title}>
            <Badge {...rowFinding(row, status)} />
            <p>{rowText(row)}</p>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

/** Only beside a fresh verdict, since it is read from that sweep. A violation's alarm already tells it. */
export function LikelyCause({ status: { cause, verdict, alarms } }: { status: TransmitterStatus }): VNode | null {
  const told = alarms.some(({ category, active }) => active && category === "mask");
  return cause && verdict && !told ? <Notice tone="none">{cause.message}</Notice> : null;
}
