/** The present state as plain JSON: what the API, MQTT and the dashboard all show. */
import { SITE } from "../alarms/types.js";
import { needsAttention } from "../alarms/view.js";
import { isoTime } from "../base/format.js";
import { VERSION } from "../base/package.js";
import { measuredMarginDb } from "../spectrum/reasons.js";
import { shouldersPassToHz } from "./accepted.js";
import { presentCause } from "./cause.js";
import { contourStatus } from "./coverage.js";
import type { Device } from "./device.js";
import { isFresh, type Sample, type Sweep } from "./sample.js";
import type { Services } from "./services.js";
import type { DeviceStatus, ReadingStatus, SiteStatus, SweepStatus, TransmitterStatus } from "./status-schema.js";
import type { Transmitter } from "./transmitter.js";

export interface StatusSources extends Pick<Services, "config" | "clock" | "alarms" | "monitor"> {
  /** Gives the keys that the measurements add. */
  measurements?: { statusOf(transmitter: Transmitter): object };
}

function readingStatus({ value, unit, quality, text, stamp }: Sample, nowMs: number): ReadingStatus {
  const when = { time: isoTime(stamp.wallMs), ageMs: Math.round(nowMs - stamp.monoMs) };
  return isFresh(stamp, nowMs)
    ? { value, unit, quality, text, ...when }
    : { value: null, unit, quality: "stale", ...when };
}

function sweepStatus({ assessment, stamp }: Sweep, nowMs: number): SweepStatus {
  const { marginIsLowerBound, worst, covered, channelPowerDbm, estimate, excludedChannels, warnings } = assessment;
  const when = { time: isoTime(stamp.wallMs), ageMs: Math.round(nowMs - stamp.monoMs), stale: !isFresh(stamp, nowMs) };
  const margins = { marginIsLowerBound, measuredMarginDb: measuredMarginDb(assessment), worst };
  return { ...when, ...margins, covered, channelPowerDbm, estimate, excludedChannels, warnings };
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

export function transmitterStatus(transmitter: Transmitter, sources: StatusSources): TransmitterStatus {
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
    sweep: sweep
      ? { ...sweepStatus(sweep, nowMs), shouldersPassToHz: shouldersPassToHz(sweep.assessment, config) }
      : null,
    cause: presentCause(transmitter, nowMs, alarms.hasActive(id, "margin")),
    readings: Object.fromEntries([...samples].map(([name, sample]) => [name, readingStatus(sample, nowMs)])),
    limits: Object.fromEntries([...config.limits].map(([name, limit]) => [name, limit.thresholds])),
    devices: transmitter.devices.map((device) => deviceStatus(device, nowMs)),
    alarms: alarms.views(id).filter(needsAttention),
    maintenance: alarms.maintenance(id),
    ...sources.measurements?.statusOf(transmitter),
  };
}

export function siteStatus(sources: StatusSources): SiteStatus {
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
