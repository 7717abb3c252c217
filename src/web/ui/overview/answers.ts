/** The questions that one glance must answer, for any number of transmitters. */
import { SITE } from "../../../alarms/types.js";
import { listOf } from "../../../format.js";
import type { TransmitterStatus } from "../../../monitor/status.js";
import { airOf, type Finding, hasAnalyzer, type Tone, verdictOf, worstTone } from "../parts/condition.js";
import { nameOf } from "../parts/words.js";

export interface Answer extends Finding {
  question: string;
  detail: string;
}

const MOST_NAMED = 3;

function named(statuses: readonly TransmitterStatus[], what: string): string[] {
  if (!statuses.length) return [];
  return [`${statuses.length > MOST_NAMED ? statuses.length : listOf(statuses.map(nameOf))} ${what}`];
}

function answer(
  question: string,
  statuses: readonly TransmitterStatus[],
  findingOf: (status: TransmitterStatus) => Pick<Finding, "tone">,
  words: { good: string; bad: string; warningIsBad?: boolean },
  caveats: string[] = [],
): Answer {
  const having = (...tones: Tone[]): TransmitterStatus[] => statuses.filter((s) => tones.includes(findingOf(s).tone));
  const good = having("fine");
  const bad = words.warningIsBad ? having("critical", "warning") : having("critical");
  const unsure = having("warning", "unknown").filter((status) => !bad.includes(status));
  const tone = good.length + bad.length + unsure.length ? worstTone(statuses.map((s) => findingOf(s).tone)) : "none";
  const plainYes = caveats.length ? "Yes, as far as measured" : "Yes";
  const label = bad.length ? "No" : unsure.length ? "Not known" : good.length ? plainYes : "Not measured";
  const tally = good.length ? [`${good.length} of ${statuses.length} ${words.good}`] : [];
  const detail = [...named(bad, words.bad), ...named(unsure, "not confirmed"), ...tally, ...caveats].join(" · ");
  return { question, tone, label, detail };
}

/** Alarms that the first two questions answer, or that are about the monitoring itself. */
const NOT_LIMITS = [
  "off_air",
  "sources_disagree",
  "device_lost",
  "mask_violation",
  "mask_unverified",
  "harmonic_violation",
  "site_lost",
];

/** Harmonics come under the same mask, though the verdict is of the channel's own sweep. */
function maskOf(status: TransmitterStatus): Pick<Finding, "tone"> {
  const over = status.alarms.some(({ alarm, active }) => active && alarm === "harmonic_violation");
  return over ? { tone: "critical" } : verdictOf(status);
}

/** Power, VSWR, the programme and every other limit. Off the air, their alarms are hidden and so say nothing. */
function limitsOf({ alarms, air, readings }: TransmitterStatus): Pick<Finding, "tone"> {
  const passed = alarms.filter((each) => each.active && each.transmitter !== SITE && !NOT_LIMITS.includes(each.alarm));
  if (passed.length) return { tone: worstTone(passed.map(({ severity }) => severity)) };
  const all = Object.values(readings);
  const lost = alarms.some(({ alarm, active }) => active && alarm === "device_lost");
  if (air !== "on" || lost || all.some(({ quality }) => quality === "stale")) return { tone: "unknown" };
  return { tone: all.length ? "fine" : "none" };
}

export function answersFor(statuses: readonly TransmitterStatus[]): Answer[] {
  const judged = statuses.filter(({ verdict }) => verdict);
  const unwatched = statuses.filter((status) => !hasAnalyzer(status));
  const estimated = judged.filter(({ sweep }) => sweep?.estimate);
  const partial = judged.filter(({ sweep }) => sweep?.excludedChannels.length);
  return [
    answer("On the air?", statuses, airOf, { good: "on the air", bad: "off the air" }),
    answer("Within the mask?", statuses, maskOf, { good: "within the mask", bad: "over the mask" }, [
      ...named(unwatched, "with no analyzer"),
      ...named(estimated, "estimated"),
      ...named(partial, "with channels excluded"),
    ]),
    answer("Within other limits?", statuses, limitsOf, { good: "within limits", bad: "in alarm", warningIsBad: true }),
  ];
}
