import type { VNode } from "preact";
import type { HoldView, TransmitterStatus } from "../../api/contract.js";
import { call } from "../data/api.js";
import { actor } from "../data/operator.js";
import { Notice } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { nameOf } from "../parts/words.js";
import { ActionButton, HoldButton } from "./action.js";

export const signature = ({ user, note }: { user: string; note?: string }): string =>
  `by ${user}${note ? `: “${note}”` : ""}`;

export function Until({ hold }: { hold: HoldView }): VNode {
  return (
    <>
      until <Time at={hold.until} />, {signature(hold)}
    </>
  );
}

export function MaintenanceButton({ status }: { status: TransmitterStatus }): VNode {
  return (
    <HoldButton
      label="Maintenance…"
      title={`Maintenance on ${nameOf(status)}`}
      explanation="Its alarms are still recorded, but nobody is paged. Any that is active when the time ends is raised again."
      confirm="Start maintenance"
      act={(body) => call("POST transmitters/:transmitter/maintenance", { transmitter: status.id, body })}
    />
  );
}

export function MaintenanceNotice({ status }: { status: TransmitterStatus }): VNode | null {
  if (!status.maintenance) return null;
  const end = (): Promise<unknown> =>
    call("POST transmitters/:transmitter/maintenance/end", { transmitter: status.id, body: actor() });
  return (
    <Notice tone="held">
      <p>
        <strong>{nameOf(status)} is in maintenance, and pages nobody,</strong> <Until hold={status.maintenance} />
      </p>
      <ActionButton label="End maintenance" act={end} />
    </Notice>
  );
}
