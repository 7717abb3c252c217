/**
 * `modbus-serial` builds each request and checks and unpacks each reply. It gets a port that is only a mailbox:
 * on a real one it takes a late reply for the next request's, and every later value is then one behind.
 */
import { EventEmitter } from "node:events";
import modbusSerial from "modbus-serial";
import { DeviceError } from "../contract.js";
import type { Span } from "./plan.js";

/** Registers or bits, or the code of the device's exception. */
export type Answer = readonly (number | boolean)[] | number;

// Reads only: no function that writes is reachable from here.
const READS = { coil: "writeFC1", discrete: "writeFC2", holding: "writeFC3", input: "writeFC4" } as const;

class Mailbox extends EventEmitter {
  readonly isOpen = true;
  request: Buffer = Buffer.alloc(0);

  open(opened: () => void): void {
    opened();
  }

  write(request: Buffer): void {
    this.request = request;
  }
}

/** One request at a time: `decode` takes the reply to the latest `encode`. */
export class Codec {
  private readonly mailbox = new Mailbox();
  private readonly client = new modbusSerial.default(this.mailbox);
  private outcome: Answer | DeviceError = [];

  constructor() {
    this.client.open();
  }

  encode(unit: number, { table, start, size }: Span): Buffer {
    this.client[READS[table]](unit, start, size, this.settle);
    return this.mailbox.request;
  }

  decode(reply: Buffer): Answer {
    this.mailbox.emit("data", reply);
    if (this.outcome instanceof DeviceError) throw this.outcome;
    return this.outcome;
  }

  private readonly settle = (error: (Error & { modbusCode?: number }) | null, result?: { data: Answer }): void => {
    this.outcome = result?.data ?? error?.modbusCode ?? new DeviceError("garbled", `${String(error?.message)}.`);
  };
}
