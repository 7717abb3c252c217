/** Turns the config into links and drivers. Nothing is connected until it is polled. */
import { setMaxListeners } from "node:events";
import type { Meter } from "../../drivers/contract.js";
import type { DriverContext } from "../../drivers/driver.js";
import { Link } from "../../drivers/links/link.js";
import type { Clock } from "../base/clock.js";
import type { DeviceConfig, MeterConfig } from "../config/device.js";
import type { Config } from "../config/schema.js";
import { readSpectrum } from "../spectrum/formats/index.js";
import { Sweeper } from "./sweeper.js";

const readTrace: DriverContext["readTrace"] = (bytes, options) => readSpectrum(bytes, options).trace;

export class Equipment {
  readonly links: ReadonlyMap<string, Link>;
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
    return analyzer && new Sweeper(await this.create(analyzer), { id, transmitter, analyzer, config });
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all([...this.links.values()].map((link) => link.close()));
  }

  private async create<Device>({ driver, driverName, options, link: name }: DeviceConfig<Device>): Promise<Device> {
    const link = (): Link => {
      const found = this.links.get(name ?? "");
      if (!found) throw new Error(`Driver ${driverName} asked for a link, but has none.`);
      return found;
    };
    return driver.create(options, { clock: this.clock, signal: this.closing.signal, link, readTrace, ...this.extras });
  }
}
