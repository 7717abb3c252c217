import * as annunciator from "../../src/alarms/annunciator.js";
import { AlarmEngine } from "../../src/alarms/engine.js";
import type { AlarmView } from "../../src/alarms/schema.js";
import type { AlarmRecord } from "../../src/alarms/types.js";
import * as view from "../../src/alarms/view.js";
import { SITE_ALARMS } from "../../src/measurements/declared.js";

// On the classes themselves, since a daemon makes its own instances and hands them out.
for (const { prototype } of [annunciator.Annunciator, AlarmEngine]) {
  Object.assign(prototype, {
    held(this: annunciator.Annunciator | AlarmEngine, transmitter: string, alarm: string) {
      return this.activeAlarm(transmitter, alarm);
    },
  });
}

export { AlarmEngine };

export class Annunciator extends annunciator.Annunciator {
  constructor(options: annunciator.AnnunciatorOptions) {
    super({ catalogue: SITE_ALARMS, ...options });
  }
}

export const alarmView = (record: AlarmRecord, inMaintenance: boolean, frozen: boolean): AlarmView =>
  view.alarmView(record, inMaintenance, frozen, SITE_ALARMS.kindOf(record.alarm));
