/** What `init` is told, and the config that comes of it. */
import { type Draft, withValue, withValues } from "../config/draft.js";
import type { Raw } from "../config/raw.js";
import { type NotifierKind, withNotifier } from "../web/setup/notifiers.js";
import * as plan from "../web/setup/plan.js";

/** Where a device is, as a link's keys. */
export type Place = { serial: string } | { tcp: string };

export interface Answers {
  site: string;
  channel: number;
  mask: string;
  callSign?: string;
  powerW?: number;
  meter?: { kind: string; known: plan.MeterKind; place?: Place; baud?: number; keys: Raw };
  /** The points that an input box's volts become. */
  powers?: Partial<Record<plan.Power, Raw>>;
  analyzer?: { kind: string; place?: Place; folder?: string };
  soleSignal?: boolean;
  mqtt?: string;
  notifier?: { kind: NotifierKind; keys: Raw };
}

const EXAMPLE_POINTS = {
  forward_power: { input: 0, type: "uint16", scale: 0.1 },
  reflected_power: { input: 1, type: "uint16", scale: 0.1 },
};

/** A draft holds only text. */
const asDraft = (data: Raw): Draft =>
  JSON.parse(
    JSON.stringify(data, (_, value: unknown) => (/number|boolean/.test(typeof value) ? String(value) : value)),
  ) as Draft;

export const idOf = ({ callSign = "", channel }: Answers): string => plan.transmitterIdOf(callSign, String(channel));

function withMeter(draft: Draft, id: string, { meter, powers }: Answers): Draft {
  if (!meter) return draft;
  const [added, path] = plan.withMeter(draft, id, meter.known);
  const placed = plan.withLink(added, path, meter.place && { ...meter.place, baud: meter.baud });
  const points: Answers["powers"] = meter.kind === "modbus" ? EXAMPLE_POINTS : powers;
  return plan.POWERS.reduce(
    (next, power) => (points?.[power] ? plan.withPower(next, path, power, points[power]) : next),
    withValues(placed, path, meter.keys),
  );
}

function withAnalyzer(draft: Draft, id: string, { analyzer, soleSignal }: Answers): Draft {
  if (!analyzer) return draft;
  const { kind, place, folder } = analyzer;
  const path = plan.analyzerPath(id);
  const baud = place && "serial" in place ? plan.ANALYZER_KINDS.find(({ name }) => name === kind)?.baud : undefined;
  const placed = plan.withLink(plan.withAnalyzer(draft, id, kind), path, place && { ...place, baud });
  return withValues(placed, path, { folder, soleSignal });
}

export function draftFrom(answers: Answers): Draft {
  const { site, channel, mask, callSign, powerW, mqtt, notifier } = answers;
  const id = idOf(answers);
  const station = {
    site: { id: site, timezone: new Intl.DateTimeFormat().resolvedOptions().timeZone },
    transmitters: { [id]: { callSign, channel, mask, licensedPower: powerW && `${Number(powerW.toPrecision(6))} W` } },
  };
  const draft = withValue(withAnalyzer(withMeter(station, id, answers), id, answers), ["mqtt", "url"], mqtt);
  return asDraft(notifier ? withNotifier(draft, notifier.kind, notifier.keys)[0] : draft);
}
