/** Home Assistant's MQTT discovery: a device for each transmitter, whose entities read its `state` topic. */
import { labelOf } from "../../base/labels.js";
import { VERSION } from "../../base/package.js";
import type { Transmitter } from "../../monitor/transmitter.js";
import type { RetainedTopics } from "./retained.js";

type Entity = [component: "sensor" | "binary_sensor", id: string, config: object];

const CLASSES: Record<string, string> = { W: "power", C: "temperature", V: "voltage", A: "current", Hz: "frequency" };

/** A template that gives None makes the entity unknown. */
const sensor = (id: string, name: string, value: string, more = {}): Entity => [
  "sensor",
  id,
  { name, value_template: `{{ ${value} }}`, ...more },
];

const measured = (unit: string): object => ({
  state_class: "measurement",
  unit_of_measurement: (unit === "C" ? "°C" : unit) || undefined,
  device_class: CLASSES[unit],
});

const PROBLEM = "{{ 'ON' if value_json.alarms | selectattr('active') | list else 'OFF' }}";
const ALWAYS: Entity[] = [
  ["binary_sensor", "alarm", { name: "Alarm", device_class: "problem", value_template: PROBLEM }],
  sensor("air", "Air", "value_json.air"),
];
const WITH_ANALYZER = [
  sensor("mask_verdict", "Mask verdict", "value_json.verdict"),
  sensor("mask_margin", "Mask margin", "value_json.marginDb", measured("dB")),
];

function readingEntity(name: string, unit: string): Entity {
  const reading = `value_json.readings.get(${JSON.stringify(name)}, {})`;
  // A bound, such as "under 5 W", is not a value.
  const value = `${reading}.value if ${reading}.get('quality') == 'good' else None`;
  return sensor(`reading_${name}`, labelOf(name), value, measured(unit));
}

/** Discovery ids take only letters, digits, hyphens and underscores. */
const idOf = (name: string): string => name.replace(/[^\w-]/g, (other) => `-${other.charCodeAt(0).toString(16)}`);

export class Discovery {
  /** For each transmitter, the unit with which each reading was announced. */
  private readonly announced = new Map<Transmitter, Map<string, string>>();

  constructor(
    private readonly prefix: string,
    private readonly site: string,
    private readonly retained: RetainedTopics,
  ) {}

  /** Announces whatever is new. Readings are known only once a meter has answered. */
  update(transmitter: Transmitter): void {
    let units = this.announced.get(transmitter);
    if (!units) {
      this.announced.set(transmitter, (units = new Map<string, string>()));
      for (const entity of [...ALWAYS, ...(transmitter.analyzer ? WITH_ANALYZER : [])]) this.add(transmitter, entity);
    }
    for (const { name, unit } of transmitter.samples.values()) {
      if (units.get(name) !== unit) this.add(transmitter, readingEntity(name, unit));
      units.set(name, unit);
    }
  }

  /** Is this the topic of a reading that a silent meter may yet give? Clearing it would delete the entity. */
  mayReturn(topic: string): boolean {
    const [, node] = /^\/sensor\/([^/]+)\/reading_/.exec(topic.slice(this.prefix.length)) ?? [];
    const owner = [...this.announced.keys()].find((transmitter) => this.nodeOf(transmitter) === node);
    const silent = owner?.devices.some((device) => device !== owner.analyzer && !device.lastGood) ?? false;
    return silent && topic.startsWith(this.prefix);
  }

  private nodeOf({ id }: Transmitter): string {
    return idOf(`maskwatch_${this.site}_${id}`);
  }

  private add(transmitter: Transmitter, [component, id, config]: Entity): void {
    const { callSign = transmitter.id, channel } = transmitter.config;
    const [node, root] = [this.nodeOf(transmitter), `maskwatch/${this.site}`];
    this.retained.set(`${this.prefix}/${component}/${node}/${idOf(id)}/config`, () =>
      JSON.stringify({
        ...config,
        unique_id: `${node}_${idOf(id)}`,
        state_topic: `${root}/${transmitter.id}/state`,
        availability_topic: `${root}/status`,
        device: { identifiers: [node], name: callSign, model: `TV transmitter, channel ${channel}` },
        origin: { name: "maskwatch", sw_version: VERSION },
      }),
    );
  }
}
