import snmp, { type Varbind } from "net-snmp";
import { DeviceError, type Meter, type Reading } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { Scaler } from "../scaling.js";
import { readingFromText } from "../text-values.js";
import type { Element } from "./ber.js";
import { SnmpClient } from "./client.js";
import { INDEX, type SnmpOptions } from "./options.js";
import { elementOf, looksNegative, valueOf } from "./values.js";

interface Point {
  oid: string;
  signed: boolean | undefined;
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
      signed: point.signed,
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
      for (const [at, point] of batch.entries()) {
        const { oid, scaler } = point;
        const varbind = typeof answer === "string" ? answer : (answer[at] as Varbind);
        if (typeof varbind === "string" || snmp.isVarbindError(varbind)) {
          const reason = typeof varbind === "string" ? varbind : snmp.varbindError(varbind).split(":")[0];
          readings.push(scaler.unknown(`The device refused ${oid} (${String(reason)}).`));
        } else {
          readings.push(this.readingOf(varbind, point));
          readable = true;
        }
      }
    }
    if (readable) return readings;
    this.batches = this.planned;
    throw new DeviceError("refused", `${this.client.where}: ${String(readings[0]?.text)} Check the OIDs or profile.`);
  }

  private readingOf(varbind: Varbind, { scaler, signed }: Point): Reading {
    const element = elementOf(varbind, this.client.seals);
    const sent = valueOf(element, signed);
    if (typeof sent === "object") return scaler.unknown(sent.doubt);
    const reading = typeof sent === "string" ? readingFromText(scaler, sent) : numberReading(scaler, sent, element);
    if (this.context.wantsRaw) reading.raw = String(sent);
    return reading;
  }
}

function numberReading(scaler: Scaler, sent: number, element: Element | undefined): Reading {
  const { states, noValue } = scaler.point;
  if (states || noValue?.includes(sent) || !looksNegative(element, sent)) return scaler.reading(sent);
  return scaler.unknown(
    `The device sent ${sent}, which may stand for ${sent | 0}. If so, give the point "signed: true".`,
  );
}
