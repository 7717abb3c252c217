/** Metrics are rebuilt from the present state at each scrape, so a stale value cannot linger as a series. */
import { setImmediate as giveWay } from "node:timers/promises";
import { collectDefaultMetrics, Counter, Gauge, type Metric, Registry } from "prom-client";
import type { AlarmView } from "../alarms/schema.js";
import { VERSION } from "../base/package.js";
import { logLines } from "../base/stdout.js";
import { measurementMetrics } from "../measurements/declared.js";
import { type StatusSources, transmitterStatus } from "../monitor/status.js";
import type { SiteStatus, TransmitterStatus } from "../monitor/status-schema.js";
import { VERDICTS } from "../spectrum/assessment.js";

export const METRICS_CONTENT_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

type Labels = Record<string, string>;
const NONE: Labels = {};
/** In one go, a scrape of 2,000 transmitters would hold up polling for most of a second. */
const TRANSMITTERS_A_TURN = 100;

/** Each is `maskwatch_NAME`, with its help. */
const METRICS = {
  forward_power_watts: "Forward power.",
  reflected_power_watts: "Reflected power.",
  licensed_power_watts: "Licensed transmitter output.",
  erp_watts: "Effective radiated power, from forward power, line efficiency and antenna gain.",
  vswr: "Voltage standing wave ratio; 99 stands for total reflection.",
  return_loss_db: "Return loss.",
  temperature_celsius: "Temperature.",
  reading: "Any other point, in its own unit.",
  on_air: "1 on the air, 0 off it; absent while that is not known.",
  mask_margin_db: "The smallest margin to the emission mask; negative is a violation.",
  mask_margin_is_lower_bound: "1 where that margin is the analyzer's own limit, and the true one may be far larger.",
  mask_measured_margin_db: "The smallest margin among the bands that are clear of the analyzer's own limit.",
  mask_verdict: "1 for the present verdict.",
  mask_excluded_channel: "1 for each neighbouring channel that the verdict leaves out.",
  channel_power_dbm: "Power in the channel, at the analyzer.",
  alarm_active: "1 while the alarm is active; 0 once it has cleared.",
  alarm_suppressed: "1 while an active alarm is shelved or in maintenance.",
  device_up: "1 while the device's last good poll is fresh.",
  device_last_success_timestamp_seconds: "The time of the last good poll.",
  device_poll_seconds: "How long the last good poll took.",
  device_polls_total: "Polls finished, good or bad.",
  device_missed_polls_total: "Polls skipped because the one before ran late.",
  device_errors_total: "Failed polls.",
  transmitter_info: "Always 1.",
} as const;

type Name = keyof typeof METRICS;
type Put<Of extends string = Name> = (name: Of, value: number | null | undefined, labels?: Labels) => void;

const MEASUREMENT_METRICS = Object.entries(measurementMetrics);
export const METRIC_HELP = new Map([
  ...Object.entries(METRICS),
  ...MEASUREMENT_METRICS.map(([name, { help }]) => [name, help] as const),
]);

/** Readings with a metric of their own, and the unit that it promises. */
const OWN_METRIC = new Map<string, [Name, string]>([
  ["forward_power", ["forward_power_watts", "W"]],
  ["reflected_power", ["reflected_power_watts", "W"]],
  ["erp", ["erp_watts", "W"]],
  ["vswr", ["vswr", ""]],
  ["return_loss", ["return_loss_db", "dB"]],
  ["temperature", ["temperature_celsius", "C"]],
]);

function putTransmitter(status: TransmitterStatus, put: Put): void {
  const { callSign, channel, mask, verdict, sweep, air } = status;
  put("transmitter_info", 1, { call_sign: callSign ?? "", channel: String(channel), mask });
  put("licensed_power_watts", status.licensedPowerW);
  put("on_air", air === "on" ? 1 : air === "off" ? 0 : null);
  for (const [name, { value, unit, quality }] of Object.entries(status.readings)) {
    // A bound is not a value, but a rule on VSWR must not fall silent just when it is off the scale.
    if (quality !== "good" && !(name === "vswr" && quality === "above")) continue;
    const [own, ownUnit] = OWN_METRIC.get(name) ?? [];
    if (own && unit === ownUnit) put(own, value);
    else put("reading", value, { name });
  }
  if (verdict && sweep) {
    for (const each of VERDICTS) put("mask_verdict", Number(each === verdict), { verdict: each });
    for (const excluded of sweep.excludedChannels) put("mask_excluded_channel", 1, { channel: String(excluded) });
    put("mask_margin_db", status.marginDb);
    put("mask_margin_is_lower_bound", status.marginDb === null ? null : Number(sweep.marginIsLowerBound));
    put("mask_measured_margin_db", sweep.measuredMarginDb);
    put("channel_power_dbm", sweep.channelPowerDbm);
  }
  for (const { name: device, up, lastSuccess, pollMs, polls, missedPolls, errors } of status.devices) {
    put("device_up", Number(up), { device });
    put("device_last_success_timestamp_seconds", lastSuccess ? Date.parse(lastSuccess) / 1000 : null, { device });
    put("device_poll_seconds", pollMs === null ? null : pollMs / 1000, { device });
    put("device_polls_total", polls, { device });
    put("device_missed_polls_total", missedPolls, { device });
    for (const [kind, count] of Object.entries(errors)) put("device_errors_total", count, { device, kind });
  }
}

function putMeasurements(status: TransmitterStatus, put: Put<string>): void {
  for (const [name, metric] of MEASUREMENT_METRICS) {
    const found = metric.read(status);
    if (typeof found === "number") put(name, found);
    else for (const [value, labels] of found ?? []) put(name, value, labels);
  }
}

/** Hands the library ready values. Its gauges, which hash and check each label set, cost a large site more than polling. */
class Collector {
  readonly name: string;
  /** By their labels, so that a series given twice appears once. */
  readonly values = new Map<string, { labels: Labels; sharedLabels: Labels; value: number }>();

  constructor(private readonly shortName: string) {
    this.name = `maskwatch_${shortName}`;
  }

  get(): object {
    const type = this.name.endsWith("_total") ? "counter" : "gauge";
    return { name: this.name, help: METRIC_HELP.get(this.shortName), type, values: [...this.values.values()] };
  }
}

/** Of the library's set, those that Prometheus's own clients all have, and the heap and the event loop's lag. */
const USUAL = /^(process_|nodejs_(heap_size_|external_memory_|eventloop_lag_seconds|version_info))/;

function processMetrics(): Metric[] {
  const registry = new Registry();
  // The library samples the loop whether or not that is asked for, so it is told to do so seldom.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 60_000 });
  return registry.getMetricsAsArray().flatMap(({ name }) => (USUAL.test(name) && registry.getSingleMetric(name)) || []);
}

const PROCESS_METRICS = processMetrics();

/** One scrape. A fleet adds many sites to it. */
export class Scrape {
  readonly registry = new Registry();
  private readonly collectors = new Map<string, Collector>();

  addTransmitter(status: TransmitterStatus): void {
    const put = this.putter(status.site, status.id);
    putTransmitter(status, put);
    putMeasurements(status, put);
  }

  addAlarm(site: string, { transmitter, alarm, severity, active, state }: AlarmView): void {
    const put: Put = this.putter(site, transmitter);
    put("alarm_active", Number(active), { alarm, severity });
    if (active && (state === "shelved" || state === "maintenance")) put("alarm_suppressed", 1, { alarm });
  }

  addProcess(): void {
    for (const metric of PROCESS_METRICS) this.registry.registerMetric(metric);
    const help = "Log lines dropped because nothing took them.";
    new Counter({ name: "maskwatch_log_dropped_lines_total", help, registers: [this.registry] }).inc(logLines.dropped);
  }

  /** A metric at a time, so that polls and alarms get a turn between them. */
  async text(): Promise<string> {
    const parts: string[] = [];
    for (const { name } of this.registry.getMetricsAsArray()) {
      parts.push(await this.registry.getSingleMetricAsString(name));
      await giveWay();
    }
    return `${parts.join("\n\n")}\n`;
  }

  private putter(site: string, transmitter: string): Put<string> {
    const whose = { site, transmitter };
    const owner = `${site}/${transmitter}`;
    return (name, value, labels) => {
      if (typeof value !== "number" || !Number.isFinite(value)) return;
      let key = owner;
      for (const label in labels) key += `\0${labels[label] ?? ""}`;
      // The library formats shared labels once, but writes them last.
      const series = labels
        ? { labels: { site, transmitter, ...labels }, sharedLabels: NONE, value }
        : { labels: NONE, sharedLabels: whose, value };
      this.collector(name).values.set(key, series);
    };
  }

  private collector(name: string): Collector {
    let collector = this.collectors.get(name);
    if (!collector) {
      this.collectors.set(name, (collector = new Collector(name)));
      // The registry asks only for `name` and `get`, though its types name its own four classes.
      this.registry.registerMetric(collector as unknown as Metric);
    }
    return collector;
  }
}

type Scraped = Pick<SiteStatus, "version" | "transmitters"> & { site: { id: string } };

export function siteScrape(status: Scraped, alarms: readonly AlarmView[]): Scrape {
  const scrape = new Scrape();
  const site = status.site.id;
  for (const transmitter of status.transmitters) scrape.addTransmitter(transmitter);
  for (const alarm of alarms) scrape.addAlarm(site, alarm);
  const { registry } = scrape;
  const gauge = (name: string, help: string, value: number, labels: Labels = {}): void =>
    new Gauge({ name, help, labelNames: ["site", ...Object.keys(labels)], registers: [registry] }).set(
      { site, ...labels },
      value,
    );
  gauge("maskwatch_build_info", "Always 1.", 1, { version: status.version });
  gauge("maskwatch_resident_memory_bytes", "The daemon's resident memory.", process.memoryUsage.rss());
  scrape.addProcess();
  return scrape;
}

export async function siteMetrics(sources: StatusSources): Promise<string> {
  const scrape = siteScrape({ site: sources.config.site, version: VERSION, transmitters: [] }, sources.alarms.views());
  let count = 0;
  for (const transmitter of sources.monitor.transmitters.values()) {
    scrape.addTransmitter(transmitterStatus(transmitter, sources));
    if (++count % TRANSMITTERS_A_TURN === 0) await giveWay();
  }
  return scrape.text();
}
