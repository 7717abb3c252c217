/** An RF switch ahead of an analyzer: whose turn it is, and proof that a sweep was of the port that it was meant for. */
import { DeviceError, type Switch } from "../../drivers/contract.js";
import { type Clock, pause } from "../base/clock.js";
import { messageOf } from "../base/errors.js";
import { listOf } from "../base/format.js";

export const SWITCH_FAULTS = ["lost", "stuck", "moved"] as const;

export class SwitchFault extends DeviceError {
  constructor(
    readonly fault: (typeof SWITCH_FAULTS)[number],
    kind: DeviceError["kind"],
    message: string,
  ) {
    super(kind, message);
  }
}

/** What one transmitter has seen of its switch. */
export interface SwitchRecord {
  moves: number;
  /** The ports that it could not have when it last asked. */
  failing: Map<number, { error: SwitchFault; times: number }>;
  /** The last time that the switch was not where it had been left. */
  meddled?: { error: SwitchFault; atMs: number };
  /** When a sweep last had its port from start to end. */
  verifiedMs?: number;
}

const placeOf = (ports: readonly number[]): string =>
  ports.length ? `port${ports.length > 1 ? "s" : ""} ${listOf(ports)}` : "none of its ports";
const isOnly = (ports: readonly number[], port: number): boolean => ports.length === 1 && ports[0] === port;

export class Selector {
  /** Where it was last seen after being put there. */
  private left: number | undefined;
  /** Each poll loop has one turn waiting at most, so this is bounded. */
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    readonly name: string,
    private readonly device: Switch,
    private readonly wiring: { ports: readonly number[]; settleMs: number },
    private readonly clock: Clock,
  ) {}

  /** Has the switch for a whole job of several sweeps, or transmitters would pull it to and fro between them. */
  turn<T>(job: () => Promise<T>): Promise<T> {
    const done = this.last.then(job);
    this.last = done.catch(() => undefined);
    return done;
  }

  /** Within a turn. It rejects with a SwitchFault unless the switch was on the port both before and after. */
  async sweepOn<T>(port: number, record: SwitchRecord, sweep: () => Promise<T>): Promise<T> {
    try {
      await this.reach(port, record);
      const result = await sweep();
      const moved = this.meddling(await this.position(), record, "during a sweep");
      if (moved) throw moved;
      record.failing.delete(port);
      record.verifiedMs = this.clock.monoMs();
      return result;
    } catch (error) {
      if (error instanceof SwitchFault)
        record.failing.set(port, { error, times: 1 + (record.failing.get(port)?.times ?? 0) });
      throw error;
    }
  }

  private async reach(port: number, record: SwitchRecord): Promise<void> {
    const found = await this.position();
    this.meddling(found, record, "between sweeps");
    if (!isOnly(found, port)) {
      this.left = undefined;
      await this.asked(this.device.select(port, found), "stuck");
      await pause(this.clock, this.wiring.settleMs);
      const now = await this.position();
      if (!isOnly(now, port)) {
        const seen = `Switch ${this.name} is stuck: told to go to port ${port}, it is on ${placeOf(now)}.`;
        throw new SwitchFault("stuck", "refused", `${seen} Check its supply, and that nothing else controls it.`);
      }
      record.moves++;
    }
    this.left = port;
  }

  private meddling(found: readonly number[], record: SwitchRecord, when: string): SwitchFault | undefined {
    const { left } = this;
    if (left === undefined || isOnly(found, left)) return undefined;
    const seen = `Switch ${this.name} was moved from port ${left} to ${placeOf(found)} ${when}, and not by maskwatch.`;
    const error = new SwitchFault("moved", "busy", `${seen} Is someone else using it, or did it lose power?`);
    record.meddled = { error, atMs: this.clock.monoMs() };
    this.left = undefined;
    return error;
  }

  private position(): Promise<number[]> {
    return this.asked(this.device.connected(this.wiring.ports), "lost");
  }

  private asked<T>(answer: Promise<T>, ifRefused: SwitchFault["fault"]): Promise<T> {
    return answer.catch((error: unknown) => {
      const kind = error instanceof DeviceError ? error.kind : "garbled";
      const fault = kind === "refused" ? ifRefused : "lost";
      throw new SwitchFault(fault, kind, `Switch ${this.name} is ${fault}: ${messageOf(error)}`);
    });
  }
}
