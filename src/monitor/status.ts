/** The present state as plain JSON: what the API, MQTT and the dashboard all show. */
import type { LinkStatus } from "../../drivers/links/link.js";
import { type AlarmView, type HoldView, SITE } from "../alarms/types.js";
import type { Threshold } from "../config/limits.js";
import { isoTime } from "../format.js";
import { packageVersion } from "../package.js";
import type { Mask } from "../rules/masks.js";
import type { Services } from "../services.js";
import type { Band, Verdict } from "../spectrum/assessment.js";
import type { Air } from "./air.js";
import { type ContourStatus, contourStatus } from "./coverage.js";
import type { Device } from "./device.js";
import type { InsightStatus } from "./insight/status.js";
import { isFresh, type Sample, type Sweep } from "./sample.js";
import type { Transmitter } from "./transmitter.js";

export interface ReadingStatus {
  /** Null when unknown or stale. A bound where the quality is `below` or `above`. */
  value: number | null;
  unit: string;
  quality: Sample["quality"] | "stale";
  text?: string;
  time: string;
  ageMs: number;
}

export interface SweepStatus {
  time: string;
  ageMs: number;
  stale: boolean;
  marginIsLowerBound: boolean;
  worst: Band | null;
  channelPowerDbm: number | null;
  estimate: boolean;
  excludedChannels: number[];
  warnings: string[];
}

export interface DeviceStatus {
  name: string;
  driver: string;
  link: string | null;
  up: boolean;
  everyMs: number;
  staleAfterMs: number;
  lastSuccess: string | null;
  pollMs: number | null;
  polls: number;
  missedPolls: number;
  errors: Device["errors"];
  lastError: { message: string; time: string } | null;
}

export interface TransmitterStatus extends Partial<InsightStatus> {
  site: string;
  id: string;
  time: string;
  callSign: string | null;
  channel: number;
  mask: Mask;
  licensedPowerW: number | null;
  /** Null without `haat`. */
  contour: ContourStatus | null;
  air: Air["state"];
  /** Null, like the margin, with no fresh sweep. */
  verdict: Verdict | null;
  marginDb: number | null;
  sweep: SweepStatus | null;
  readings: Record<string, ReadingStatus>;
  limits: Record<string, Threshold[]>;
  devices: DeviceStatus[];
  /** Those that are not normal. */
  alarms: AlarmView[];
  maintenance: HoldView | null;
}

export interface SiteStatus {
  site: { id: string; name: string; timezone: string | null };
  version: string;
  time: string;
  transmitters: TransmitterStatus[];
  links: LinkStatus[];
  /** The site's own. */
  alarms: AlarmView[];
}

type Sources = Pick<Services, "config" | "clock" | "alarms" | "monitor"> & Partial<Pick<Services, "insight">>;

const VERSION = packageVersion();

export const needsAttention = (alarm: AlarmView): boolean => alarm.state !== "normal";

function readingStatus({ value, unit, quality, text, stamp }: Sample, nowMs: number): ReadingStatus {
  const when = { time: isoTime(stamp.wallMs), ageMs: Math.round(nowMs - stamp.monoMs) };
  return isFresh(stamp, nowMs)
    ? { value, unit, quality, text, ...when }
    : { value: null, unit, quality: "stale", ...when };
}

function sweepStatus({ assessment, stamp }: Sweep, nowMs: number): SweepStatus {
  const { marginIsLowerBound, worst, channelPowerDbm, estimate, excludedChannels, warnings } = assessment;
  const when = { time: isoTime(stamp.wallMs), ageMs: Math.round(nowMs - stamp.monoMs), stale: !isFresh(stamp, nowMs) };
  return { ...when, marginIsLowerBound, worst, channelPowerDbm, estimate, excludedChannels, warnings };
}

function deviceStatus(device: Device, nowMs: number): DeviceStatus {
  const { name, config, lastGood, lastError, polls, missedPolls, errors } = device;
  return {
    name,
    driver: config.driverName,
    link: config.link ?? null,
    up: device.isFresh(nowMs),
    everyMs: config.everyMs,
    staleAfterMs: Math.round(device.staleAfterMs),
    lastSuccess: lastGood ? isoTime(lastGood.wallMs) : null,
    pollMs: lastGood ? Math.round(lastGood.tookMs) : null,
    polls,
    missedPolls,
    errors: { ...errors },
    lastError: lastError ? { message: lastError.message, time: isoTime(lastError.wallMs) } : null,
  };
}

export function transmitterStatus(transmitter: Transmitter, sources: Sources): TransmitterStatus {
  const { id, config, samples, sweep } = transmitter;
  const { clock, alarms } = sources;
  const nowMs = clock.monoMs();
  const assessment = transmitter.freshSweep(nowMs)?.assessment;
  return {
    site: sources.config.site.id,
    id,
    time: isoTime(clock.wallMs()),
    callSign: config.callSign ?? null,
    channel: config.channel,
    mask: config.mask,
    licensedPowerW: config.licensedPowerW ?? null,
    contour: contourStatus(transmitter, nowMs),
    air: transmitter.air.state,
    verdict: assessment?.verdict ?? null,
    marginDb: assessment?.marginDb ?? null,
    sweep: sweep ? sweepStatus(sweep, nowMs) : null,
    readings: Object.fromEntries([...samples].map(([name, sample]) => [name, readingStatus(sample, nowMs)])),
    limits: Object.fromEntries([...config.limits].map(([name, limit]) => [name, limit.thresholds])),
    devices: transmitter.devices.map((device) => deviceStatus(device, nowMs)),
    alarms: alarms.views(id).filter(needsAttention),
    maintenance: alarms.maintenance(id),
    ...sources.insight?.statusOf(transmitter),
  };
}

export function siteStatus(sources: Sources): SiteStatus {
  const { config, clock, alarms, monitor } = sources;
  const { id, name = id, timezone = null } = config.site;
  return {
    site: { id, name, timezone },
    version: VERSION,
    time: isoTime(clock.wallMs()),
    transmitters: [...monitor.transmitters.values()].map((transmitter) => transmitterStatus(transmitter, sources)),
    links: [...monitor.equipment.links.values()].map((link) => link.status()),
    alarms: alarms.views(SITE).filter(needsAttention),
  };
}
