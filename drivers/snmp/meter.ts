import snmp, { type Varbind } from "net-snmp";
import { DeviceError, type Meter, type Reading } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { Scaler } from "../scaling.js";
import { readingFromText, textOf } from "../text-values.js";
import { SnmpClient } from "./client.js";
import { INDEX, type SnmpOptions } from "./options.js";

interface Point {
  oid: string;
  scaler: Scaler;
}

export class SnmpMeter implements Meter {
  private readonly client: SnmpClient;
  private readonly planned: Point[][] = [];
  /** As planned, but split where the agent refused a whole request for one OID, or for its size. */
  private batches = this.planned;

  constructor(
    options: SnmpOptions,
    private readonly context: DriverContext,
  ) {
    this.client = new SnmpClient(options, context);
    const points = Object.entries(options.points).map(([name, point]) => ({
      oid: point.oid.replaceAll(INDEX, String(options.index)),
      scaler: new Scaler(name, point),
    }));
    while (points.length) this.planned.push(points.splice(0, options.maxOids));
  }

  async read(): Promise<Reading[]> {
    const readings: Reading[] = [];
    let readable = false;
    for (let i = 0; i < this.batches.length; i++) {
      const batch = this.batches[i] as Point[];
      const answer = await this.client.get(batch.map(({ oid }) => oid));
      if (typeof answer === "string" && batch.length > 1) {
        const middle = batch.length >> 1;
        this.batches = this.batches.toSpliced(i--, 1, batch.slice(0, middle), batch.slice(middle));
        continue;
      }
      for (const [at, { oid, scaler }] of batch.entries()) {
        const varbind = typeof answer === "string" ? answer : (answer[at] as Varbind);
        if (typeof varbind === "string" || snmp.isVarbindError(varbind)) {
          const reason = typeof varbind === "string" ? varbind : snmp.varbindError(varbind).split(":")[0];
          readings.push(scaler.unknown(`The device refused ${oid} (${String(reason)}).`));
        } else {
          readings.push(this.readingOf(varbind, scaler));
          readable = true;
        }
      }
    }
    if (readable) return readings;
    this.batches = this.planned;
    throw new DeviceError("refused", `${this.client.where}: ${String(readings[0]?.text)} Check the OIDs or profile.`);
  }

  private readingOf(varbind: Varbind, scaler: Scaler): Reading {
    const sent = valueOf(varbind);
    if (sent === undefined) return scaler.unknown("The device sent a type of value that is no number.");
    const reading = typeof sent === "string" ? readingFromText(scaler, sent) : scaler.reading(sent);
    if (this.context.wantsRaw) reading.raw = String(sent);
    return reading;
  }
}

function valueOf({ type, value }: Varbind): number | string | undefined {
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  if (!Buffer.isBuffer(value)) return undefined;
  if (type === snmp.ObjectType.OctetString) return textOf(value);
  if (type === snmp.ObjectType.Counter64) return value.reduce((sum, byte) => sum * 256 + byte, 0);
  // Net-SNMP's agents wrap a float or a double in an Opaque.
  const head = value.toString("hex", 0, 3);
  if (head === "9f7804" && value.length === 7) return value.readFloatBE(3);
  return head === "9f7908" && value.length === 11 ? value.readDoubleBE(3) : undefined;
}
