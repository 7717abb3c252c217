/** The Bird 5012 wideband power sensor on RS-232. `Z` (zero) is never sent: it needs the RF off. */
import { fromDb } from "../../src/base/decibels.js";
import { toWatts } from "../../src/base/quantities.js";
import { parseNumber } from "../../src/base/schema.js";
import { DeviceError, type Meter, type Reading } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { passGreeting } from "../links/greeting.js";
import { readLines } from "../links/lines.js";
import type { Link } from "../links/link.js";
import type { Wire } from "../links/wire.js";
import { quoted } from "../text-values.js";

/** With their places in the reply to `T`. */
export const READINGS = [
  { name: "forward_power", unit: "W", field: 3 },
  { name: "reflected_power", unit: "W", field: 4 },
  { name: "sensor_temperature", unit: "C", field: 2 },
];
const [TYPE_FIELD, UNIT_FIELD, STATUS_FIELD] = [7, 8, 13];
const AVERAGE = 1;
const UNITS: Record<number, string> = { 0x06: "dBm", 0x08: "mW", 0x09: "W", 0x0a: "kW" };
/** Average power, no offset, 10 MHz video filter, watts, and a CCDF limit that goes unused. */
const CONFIGURE = "G,01,0.00000e+00,1.00000e+07,09,1.50000e+02";
const IDENTIFY_TRIES = 3;

export class BirdMeter implements Meter {
  private readonly link: Link;
  private readonly gain: number;
  private readyOn: Wire | undefined;

  constructor(
    offsetDb: number,
    private readonly context: DriverContext,
  ) {
    this.link = context.link();
    this.gain = fromDb(offsetDb);
  }

  read(): Promise<Reading[]> {
    return this.link.exclusive(async (wire) => {
      if (this.readyOn !== wire) await this.setUp(wire);
      // A failed poll sets up again, which also reads past a late reply and mends a sensor that has restarted.
      this.readyOn = undefined;
      const readings = this.readingsIn(await this.ask(wire, "T", /^T,/));
      this.readyOn = wire;
      return readings;
    });
  }

  private async setUp(wire: Wire): Promise<void> {
    await passGreeting(this.link, wire, this.context.clock);
    await this.identify(wire);
    if ((await this.ask(wire, "F", /^F|ACK|NAK/)).includes("NAK")) {
      throw new DeviceError("refused", "The Bird sensor says that it is not calibrated. Have it serviced.");
    }
    if ((await this.ask(wire, CONFIGURE, /^G,.*(ACK|NAK)/)).includes("NAK")) {
      throw new DeviceError("refused", "The Bird sensor refused to measure average power in watts.");
    }
  }

  /** The sensor may ignore its first commands, or have been left streaming by another program. */
  private async identify(wire: Wire): Promise<void> {
    for (let tries = 1; ; tries++) {
      try {
        await this.ask(wire, "U\r\nI", /^[^,]*501\d[^,]*,/);
        return;
      } catch (error) {
        if (tries === IDENTIFY_TRIES || wire.ended) throw error;
      }
    }
  }

  private async ask(wire: Wire, command: string, reply: RegExp): Promise<string> {
    await wire.quiet(this.link.options.pause);
    wire.discard();
    wire.write(`${command}\r\n`);
    const take = (line: string): string | undefined => (line !== command && reply.test(line) ? line : undefined);
    return readLines(wire, this.context.clock, this.link.options.timeout, take);
  }

  private readingsIn(line: string): Reading[] {
    const fields = line.split(",");
    const status = fields[STATUS_FIELD];
    if (status?.includes("NAK")) throw new DeviceError("refused", "The Bird sensor marked its reading as bad.");
    const garbled = (): DeviceError => new DeviceError("garbled", `The Bird sensor sent ${quoted(line)}.`);
    const powerUnit = UNITS[parseInt(fields[UNIT_FIELD] ?? "", 16)];
    // A lost or added comma would move reflected power into forward power's place.
    const whole = status && !fields.slice(STATUS_FIELD + 1).join("");
    if (!whole || !powerUnit || Number(fields[TYPE_FIELD]) !== AVERAGE) throw garbled();
    return READINGS.map(({ name, unit, field }) => {
      const raw = fields[field] ?? "";
      const sent = parseNumber(raw);
      if (sent === undefined) throw garbled();
      const value = unit === "W" ? (toWatts(sent, powerUnit) as number) * this.gain : sent;
      return { name, unit, quality: "good", value, ...(this.context.wantsRaw && { raw }) };
    });
  }
}
