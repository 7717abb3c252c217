import { Annunciator } from "../../src/alarms/annunciator.js";
import { AlarmEngine } from "../../src/alarms/engine.js";
import { AlarmCatalogue } from "../../src/alarms/kinds.js";
import type { AlarmView } from "../../src/alarms/schema.js";
import type { AlarmRecord } from "../../src/alarms/types.js";
import * as view from "../../src/alarms/view.js";

// On the classes themselves, since a daemon makes its own instances and hands them out.
for (const { prototype } of [Annunciator, AlarmEngine]) {
  Object.assign(prototype, {
    held(this: Annunciator | AlarmEngine, transmitter: string, alarm: string) {
      return this.activeAlarm(transmitter, alarm);
    },
  });
}

export { AlarmEngine, Annunciator };

export const alarmView = (record: AlarmRecord, inMaintenance: boolean, frozen: boolean): AlarmView =>
  view.alarmView(record, inMaintenance, frozen, new AlarmCatalogue().kindOf(record.alarm));
