/** Turns the config into links and drivers. Nothing is connected until it is polled. */
import { setMaxListeners } from "node:events";
import type { Meter } from "../../drivers/contract.js";
import type { DriverContext } from "../../drivers/driver.js";
import { Link } from "../../drivers/links/link.js";
import type { Clock } from "../base/clock.js";
import type { DeviceConfig, MeterConfig } from "../config/device.js";
import type { Config } from "../config/schema.js";
import { readSpectrum } from "../spectrum/formats/index.js";
import { Selector } from "./selector.js";
import { SwitchedSweeper } from "./sweep/switched.js";
import { Sweeper } from "./sweeper.js";

type Driven<Device> = Pick<DeviceConfig<Device>, "driver" | "driverName" | "options" | "link">;

const readTrace: DriverContext["readTrace"] = (bytes, options) => readSpectrum(bytes, options).trace;

export class Equipment {
  readonly links: ReadonlyMap<string, Link>;
  private readonly selectors = new Map<string, Promise<Selector>>();
  private readonly closing = new AbortController();

  constructor(
    private readonly config: Config,
    private readonly clock: Clock,
    /** Added to what every driver is given. */
    private readonly extras: Partial<DriverContext> = {},
  ) {
    setMaxListeners(0, this.closing.signal);
    this.links = new Map(Object.entries(config.links).map(([name, options]) => [name, new Link(name, options, clock)]));
  }

  meter(meter: MeterConfig): Promise<Meter> {
    return this.create(meter);
  }

  /** Undefined where the transmitter has no analyzer. */
  async sweeper(id: string): Promise<Sweeper | undefined> {
    const { config } = this;
    const transmitter = config.transmitters[id];
    const analyzer = transmitter?.analyzer;
    if (!analyzer) return undefined;
    const [instrument, options] = [await this.create(analyzer), { id, transmitter, analyzer, config }];
    const { switch: name } = analyzer.settings;
    if (name === undefined) return new Sweeper(instrument, options);
    const selector = this.selectors.get(name) ?? this.selector(name);
    this.selectors.set(name, selector);
    return new SwitchedSweeper(instrument, options, await selector, this.clock);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([...this.links.values()].map((link) => link.close()));
  }

  private async selector(name: string): Promise<Selector> {
    const { switches, transmitters } = this.config;
    const keys = switches[name];
    if (!keys) throw new Error(`There is no switch ${name}.`);
    const ports = Object.values(transmitters).flatMap(({ analyzer }) =>
      analyzer?.settings.switch === name
        ? [analyzer.settings.port ?? [], analyzer.settings.beforeFilter?.port ?? []]
        : [],
    );
    const wiring = { ports: [...new Set(ports.flat())], settleMs: keys.settleMs };
    return new Selector(name, await this.create(keys), wiring, this.clock);
  }

  private async create<Device>({ driver, driverName, options, link: name }: Driven<Device>): Promise<Device> {
    const link = (): Link => {
      const found = this.links.get(name ?? "");
      if (!found) throw new Error(`Driver ${driverName} asked for a link, but has none.`);
      return found;
    };
    return driver.create(options, { clock: this.clock, signal: this.closing.signal, link, readTrace, ...this.extras });
  }
}
