/** The questions that one glance must answer, for any number of transmitters. */
import type { AlarmCategory } from "../../../alarms/kinds.js";
import { listOf } from "../../../base/format.js";
import type { TransmitterStatus } from "../../../monitor/status-schema.js";
import {
  airOf,
  type Finding,
  hasAnalyzer,
  shouldersPassTo,
  type Tone,
  verdictOf,
  worstTone,
} from "../parts/condition.js";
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

const activeIn = ({ alarms }: TransmitterStatus, ...categories: AlarmCategory[]): TransmitterStatus["alarms"] =>
  alarms.filter(({ active, category }) => active && categories.includes(category));

/** The mask binds everywhere, though the verdict is of the channel's own sweep. */
function maskOf(status: TransmitterStatus): Pick<Finding, "tone"> {
  return activeIn(status, "emission").length ? { tone: "critical" } : verdictOf(status);
}

/** A reading with no limit can be within none. */
const isJudged = ({ readings, limits }: TransmitterStatus, name: string): boolean =>
  name in readings && !!limits[name]?.length;

/** Power, VSWR, the programme and every other limit. Off the air, their alarms are hidden and so say nothing. */
function limitsOf(status: TransmitterStatus): Pick<Finding, "tone"> {
  const { air, readings } = status;
  const passed = activeIn(status, "limit", "margin");
  if (passed.length) return { tone: worstTone(passed.map(({ severity }) => severity)) };
  const lost = activeIn(status, "unwatched").length > 0;
  if (air !== "on" || lost || Object.values(readings).some(({ quality }) => quality === "stale"))
    return { tone: "unknown" };
  const judged = Object.entries(readings).filter(([name]) => isJudged(status, name));
  if (judged.some(([, { value }]) => value === null)) return { tone: "unknown" };
  return { tone: judged.length ? "fine" : "none" };
}

export function answersFor(statuses: readonly TransmitterStatus[]): Answer[] {
  const judged = statuses.filter(({ verdict }) => verdict);
  const unwatched = statuses.filter((status) => !hasAnalyzer(status));
  const estimated = judged.filter(({ sweep }) => sweep?.estimate);
  const partial = judged.filter(({ sweep }) => sweep?.excludedChannels.length);
  const live = statuses.filter((status) => limitsOf(status).tone !== "unknown");
  return [
    answer("On the air?", statuses, airOf, { good: "on the air", bad: "off the air" }),
    answer("Within the mask?", statuses, maskOf, { good: "within the mask", bad: "over the mask" }, [
      ...named(unwatched, "with no analyzer"),
      ...named(statuses.filter(shouldersPassTo), "only as far as the shoulders"),
      ...named(
        statuses.filter((s) => s.verdict === "pass" && activeIn(s, "unverified").length),
        "not verified beyond the channel's own sweep",
      ),
      ...named(estimated, "estimated"),
      ...named(partial, "with channels excluded"),
    ]),
    answer("Within other limits?", statuses, limitsOf, { good: "within limits", bad: "in alarm", warningIsBad: true }, [
      ...named(
        live.filter(({ readings }) => !readings.forward_power),
        "with power not measured",
      ),
      ...named(
        live.filter((s) => s.readings.forward_power && !isJudged(s, "forward_power")),
        "with no limit on power",
      ),
      ...named(
        live.filter((s) => s.readings.forward_power && !s.readings.vswr),
        "with VSWR not measured",
      ),
    ]),
  ];
}
