/** What each alarm is. It is declared once, here or by its measurement, and the rest goes by its category. */
import { labelOf } from "../base/labels.js";
import { MAINTENANCE } from "./types.js";

export const ALARM_CATEGORIES = [
  /** Whether it is on the air. */
  "air",
  /** The verdict is a fail. */
  "mask",
  /** Over the mask where the verdict's own sweep does not look. */
  "emission",
  /** Inside the mask, but near it or nearing it. */
  "margin",
  /** The analyzer cannot tell whether the mask is met. */
  "unverified",
  /** An operating parameter is out of its limits. */
  "limit",
  /** Paperwork is due. */
  "deadline",
  /** Something that the config watches cannot be seen. */
  "unwatched",
  /** A trouble of maskwatch's own. */
  "system",
] as const;
export type AlarmCategory = (typeof ALARM_CATEGORIES)[number];

export interface AlarmKind {
  name: string;
  label: string;
  category: AlarmCategory;
  /** The sweep is stored with each raise. */
  keepsEvidence?: boolean;
}

/** Those of the core. A limit's alarm has its reading's name, and needs no entry. */
export const ALARM = {
  offAir: { name: "off_air", label: "Off the air", category: "air" },
  sourcesDisagree: { name: "sources_disagree", label: "Sources disagree", category: "air" },
  maskViolation: { name: "mask_violation", label: "Mask violation", category: "mask", keepsEvidence: true },
  maskMargin: { name: "mask_margin", label: "Mask margin", category: "margin", keepsEvidence: true },
  maskUnverified: { name: "mask_unverified", label: "Mask unverified", category: "unverified", keepsEvidence: true },
  noProgram: { name: "no_program", label: "No program", category: "limit" },
  wrongIdentity: { name: "wrong_identity", label: "Wrong identity", category: "limit" },
  deviceLost: { name: "device_lost", label: "Device lost", category: "unwatched" },
  readingUnknown: { name: "reading_unknown", label: "Reading unknown", category: "unwatched" },
  checkFailing: { name: "check_failing", label: "Check failing", category: "system" },
  restartLoop: { name: "restart_loop", label: "Restart loop", category: "system" },
  storeFailing: { name: "store_failing", label: "Store failing", category: "system" },
  storeDamaged: { name: "store_damaged", label: "Store damaged", category: "system" },
  outboxFull: { name: "outbox_full", label: "Outbox full", category: "system" },
  brokerLost: { name: "broker_lost", label: "Broker lost", category: "system" },
  deadmanLost: { name: "deadman_lost", label: "Dead-man URL lost", category: "system" },
} as const satisfies Record<string, AlarmKind>;

/** With a notifier's name after it, the site's alarm that says that the notifier is failing. */
export const NOTIFIER_PREFIX = "notifier_";

export class AlarmCatalogue {
  readonly kinds: readonly AlarmKind[];
  private readonly byName: ReadonlyMap<string, AlarmKind>;

  /** The core's alarms, and `more`. */
  constructor(more: readonly AlarmKind[] = []) {
    this.kinds = [...Object.values(ALARM), ...more];
    this.byName = new Map(this.kinds.map((kind) => [kind.name, kind]));
    const twice = this.kinds.find((kind) => this.byName.get(kind.name) !== kind);
    if (twice) throw new Error(`The alarm ${twice.name} is declared twice. Rename one.`);
  }

  /** A limit's alarm has its reading's name, unless that is taken. */
  limitAlarm(reading: string): string {
    return this.byName.has(reading) || reading === MAINTENANCE ? `${reading}_reading` : reading;
  }

  kindOf(name: string): AlarmKind {
    const category = name.startsWith(NOTIFIER_PREFIX) ? "system" : "limit";
    return this.byName.get(name) ?? { name, label: labelOf(name), category };
  }
}
