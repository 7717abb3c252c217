import type { Severity } from "../../../alarms/types.js";
import type { AlarmEvent, AlarmView } from "../../api/contract.js";
import { eventLabel } from "../parts/words.js";

/** A time for which an alarm was active, in seconds. An end outside what is known is infinite. */
export interface Spell {
  alarm: string;
  label: string;
  severity: Severity;
  from: number;
  to: number;
}

/** Pairs raises with clears. `active` supplies the alarms that were raised before the first event. */
export function spellsOf(events: readonly AlarmEvent[], active: readonly AlarmView[]): Spell[] {
  const spells: Spell[] = [];
  const open = new Map<string, Spell>();
  for (const event of events) {
    const { alarm, severity, type, time } = event;
    const label = eventLabel(event);
    const at = Date.parse(time) / 1e3;
    const spell = open.get(alarm);
    if (type === "raised" && spell) {
      if (severity === "critical") spell.severity = severity;
    } else if (type === "raised") {
      open.set(alarm, { alarm, label, severity, from: at, to: Infinity });
    } else if (type === "cleared") {
      spells.push({ ...(spell ?? { alarm, label, severity, from: -Infinity }), to: at });
      open.delete(alarm);
    }
  }
  const earlier = active
    .filter(({ alarm }) => !open.has(alarm))
    .map(({ alarm, label, severity, raisedAt }) => ({
      alarm,
      label,
      severity,
      from: Date.parse(raisedAt) / 1e3,
      to: Infinity,
    }));
  return [...spells, ...open.values(), ...earlier];
}
