/** Metrics are rebuilt from the present state at each scrape, so a stale value cannot linger as a series. */
import { Gauge, Registry } from "prom-client";
import type { AlarmView } from "../alarms/types.js";
import type { SiteStatus, TransmitterStatus } from "../monitor/status.js";
import { VERDICTS } from "../spectrum/assessment.js";

export const METRICS_CONTENT_TYPE = Registry.PROMETHEUS_CONTENT_TYPE;

type Labels = Record<string, string>;

/** Each is `maskwatch_NAME`: its help, then its labels beside `site` and `transmitter`. */
const METRICS = {
  forward_power_watts: ["Forward power."],
  reflected_power_watts: ["Reflected power."],
  licensed_power_watts: ["Licensed transmitter output."],
  erp_watts: ["Effective radiated power, from forward power, line efficiency and antenna gain."],
  vswr: ["Voltage standing wave ratio; 99 stands for total reflection."],
  return_loss_db: ["Return loss."],
  temperature_celsius: ["Temperature."],
  reading: ["Any other point, in its own unit.", "name"],
  on_air: ["1 on the air, 0 off it; absent while that is not known."],
  mask_margin_db: ["The smallest margin to the emission mask; negative is a violation."],
  mask_margin_is_lower_bound: ["1 where the margin is limited by the analyzer's noise floor."],
  mask_verdict: ["1 for the present verdict.", "verdict"],
  mask_excluded_channel: ["1 for each neighbouring channel that the verdict leaves out.", "channel"],
  channel_power_dbm: ["Power in the channel, at the analyzer."],
  alarm_active: ["1 while the alarm is active; 0 once it has cleared.", "alarm", "severity"],
  alarm_suppressed: ["1 while an active alarm is shelved or in maintenance.", "alarm"],
  device_up: ["1 while the device's last good poll is fresh.", "device"],
  device_last_success_timestamp_seconds: ["The time of the last good poll.", "device"],
  device_poll_seconds: ["How long the last good poll took.", "device"],
  device_polls_total: ["Polls finished, good or bad.", "device"],
  device_missed_polls_total: ["Polls skipped because the one before ran late.", "device"],
  device_errors_total: ["Failed polls.", "device", "kind"],
  transmitter_info: ["Always 1.", "call_sign", "channel", "mask"],
} as const;

type Name = keyof typeof METRICS;
type Put = (name: Name, value: number | null, labels?: Labels) => void;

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

function label(name: string, value: string): string {
  return `${name}="${/["\\\n]/.test(value) ? value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n") : value}"`;
}

/** Also holds the transmitters' series, as text. The library's gauges cost a large site more than all of its polling. */
class BulkRegistry extends Registry {
  private readonly series = new Map<Name, Map<string, number>>();

  put(name: Name, labels: string, value: number): void {
    const values = this.series.get(name) ?? new Map<string, number>();
    this.series.set(name, values.set(labels, value));
  }

  override async metrics(): Promise<string> {
    const lines: string[] = [];
    for (const [name, values] of this.series) {
      const metric = `maskwatch_${name}`;
      lines.push(`# HELP ${metric} ${METRICS[name][0]}`);
      lines.push(`# TYPE ${metric} ${name.endsWith("_total") ? "counter" : "gauge"}`);
      values.forEach((value, labels) => lines.push(`${metric}{${labels}} ${value}`));
      lines.push("");
    }
    lines.push(await super.metrics());
    return lines.join("\n");
  }
}

/** One scrape. A fleet adds many sites to it. */
export class Scrape {
  readonly registry = new BulkRegistry();

  addTransmitter(status: TransmitterStatus): void {
    putTransmitter(status, this.putter(status.site, status.id));
  }

  addAlarm(site: string, { transmitter, alarm, severity, active, state }: AlarmView): void {
    const put = this.putter(site, transmitter);
    put("alarm_active", Number(active), { alarm, severity });
    if (active && (state === "shelved" || state === "maintenance")) put("alarm_suppressed", 1, { alarm });
  }

  private putter(site: string, transmitter: string): Put {
    const whose = `${label("site", site)},${label("transmitter", transmitter)}`;
    return (name, value, labels) => {
      if (value === null || !Number.isFinite(value)) return;
      let text = whose;
      for (const key in labels) text += `,${label(key, labels[key] ?? "")}`;
      this.registry.put(name, text, value);
    };
  }
}

export function siteScrape(status: SiteStatus, alarms: readonly AlarmView[]): Scrape {
  const scrape = new Scrape();
  for (const transmitter of status.transmitters) scrape.addTransmitter(transmitter);
  for (const alarm of alarms) scrape.addAlarm(status.site.id, alarm);
  const { registry } = scrape;
  const site = status.site.id;
  const gauge = (name: string, help: string, value: number, labels: Labels = {}): void =>
    new Gauge({ name, help, labelNames: ["site", ...Object.keys(labels)], registers: [registry] }).set(
      { site, ...labels },
      value,
    );
  gauge("maskwatch_build_info", "Always 1.", 1, { version: status.version });
  gauge("maskwatch_resident_memory_bytes", "The daemon's resident memory.", process.memoryUsage.rss());
  return scrape;
}
