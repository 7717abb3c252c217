/** What a status amounts to, in a tone and a few words. Pure, and about one transmitter of any site. */
import { ALARM } from "../../../alarms/kinds.js";
import type { AlarmView } from "../../../alarms/schema.js";
import { formatHz } from "../../../base/format.js";
import type { Row, TransmitterStatus } from "../../../monitor/status-schema.js";
import type { Verdict } from "../../../spectrum/assessment.js";

/** Worst first. `none` is a thing that nothing is set up to measure; `held` is shelved or in maintenance. */
const TONES = ["critical", "warning", "unknown", "held", "fine", "none"] as const;
export type Tone = (typeof TONES)[number];

export interface Finding {
  tone: Tone;
  label: string;
}

export const rankOf = (tone: Tone): number => TONES.indexOf(tone);
export const worstTone = (tones: readonly Tone[]): Tone => TONES.find((tone) => tones.includes(tone)) ?? "fine";

const AIR: Record<TransmitterStatus["air"], Finding> = {
  on: { tone: "fine", label: "On air" },
  off: { tone: "critical", label: "Off air" },
  disagree: { tone: "warning", label: "Sources disagree" },
  checking: { tone: "unknown", label: "Checking air" },
  unknown: { tone: "unknown", label: "Air unknown" },
};

export const VERDICTS: Record<Verdict, Finding> = {
  pass: { tone: "fine", label: "Mask pass" },
  fail: { tone: "critical", label: "Mask fail" },
  inconclusive: { tone: "warning", label: "Inconclusive" },
  "no-signal": { tone: "unknown", label: "No signal" },
};

export const airOf = (status: TransmitterStatus): Finding => AIR[status.air];

export const hasAnalyzer = ({ sweep, devices }: TransmitterStatus): boolean =>
  sweep !== null || devices.some(({ name }) => name === "analyzer");

/** The reach that the engineer accepted, while all within it passes. */
export const shouldersPassTo = ({ verdict, sweep }: TransmitterStatus): string | undefined =>
  verdict === "inconclusive" && sweep?.shouldersPassToHz ? formatHz(sweep.shouldersPassToHz) : undefined;

export function verdictOf(status: TransmitterStatus): Finding {
  const reach = shouldersPassTo(status);
  if (reach) return { tone: "fine", label: `Shoulders pass, to ${reach}` };
  if (status.verdict) return VERDICTS[status.verdict];
  if (!hasAnalyzer(status)) return { tone: "none", label: "No analyzer" };
  return { tone: "unknown", label: status.sweep ? "Mask unknown" : "No sweep yet" };
}

export const awaitsAcknowledging = ({ state }: AlarmView): boolean =>
  state === "unacknowledged" || state === "returned";

export function alarmTone({ state, active, severity }: AlarmView): Tone {
  if (state === "shelved" || state === "maintenance") return "held";
  return active ? severity : "fine";
}

export const byUrgency = (a: AlarmView, b: AlarmView): number =>
  rankOf(alarmTone(a)) - rankOf(alarmTone(b)) ||
  Number(awaitsAcknowledging(b)) - Number(awaitsAcknowledging(a)) ||
  b.raisedSeq - a.raisedSeq;

/** The daemon's alarm decides, since it knows the deadband and which causes hide which effects. */
export function readingTone({ readings, alarms }: TransmitterStatus, name: string): Tone {
  if (readings[name]?.value === null) return "unknown";
  return alarms.find(({ alarm, active }) => alarm === name && active)?.severity ?? "fine";
}

export function rowFinding({ title, tone, stale, alarm }: Row, { alarms }: TransmitterStatus): Finding {
  const raised = alarms.find((each) => each.alarm === alarm && each.active);
  return { label: title, tone: raised ? alarmTone(raised) : stale ? "unknown" : tone };
}

export function marginTone(status: TransmitterStatus): Tone {
  const { tone } = verdictOf(status);
  return tone === "fine" ? readingTone(status, ALARM.maskMargin.name) : tone;
}

export function toneOf(status: TransmitterStatus): Tone {
  return worstTone([
    airOf(status).tone,
    verdictOf(status).tone,
    ...status.alarms.map(alarmTone),
    status.devices.every(({ up }) => up) ? "fine" : "unknown",
    status.maintenance ? "held" : "fine",
  ]);
}

/** The age of the oldest of the figures on a tile, or null before there is any. */
export function dataAgeMs({ sweep, readings }: TransmitterStatus): number | null {
  const headline = [sweep, readings.forward_power, readings.vswr].flatMap((each) => each?.ageMs ?? []);
  const ages = headline.length ? headline : Object.values(readings).map(({ ageMs }) => ageMs);
  return ages.length ? Math.max(...ages) : null;
}

/** Equals keep their order, so that nothing shuffles. */
export function worstFirst<T extends { status: TransmitterStatus }>(items: readonly T[]): T[] {
  return items
    .map((item) => ({ item, rank: rankOf(toneOf(item.status)) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}
