/** One link's Modbus traffic, and the defences against taking one request's reply for another's. */
import { backoffMs } from "../../src/base/backoff.js";
import { type Clock, pause } from "../../src/base/clock.js";
import { DeviceError } from "../contract.js";
import type { Link } from "../links/link.js";
import { type Parser, QUARANTINE_TIMEOUTS, type Wire } from "../links/wire.js";
import { type Answer, Codec } from "./codec.js";
import { BUSY, failureOf } from "./exceptions.js";
import { Connections } from "./connections.js";
import { asTcp, replyBytes, rtuReply, SHORTEST_FRAME_BYTES, tcpReply } from "./frames.js";
import type { Span } from "./plan.js";

export type Framing = "rtu" | "tcp" | "tcp-without-ids";
export type Ask = (span: Span) => Promise<Answer>;

const LONGEST_BACKOFF_MS = 8000;
/** The standard's fixed gap between frames above 19,200 baud. */
const SHORTEST_GAP_MS = 1.75;
/** Added to a unit's usual reply time when listening for a second frame. */
const SECOND_FRAME_SLACK_MS = 5;
const WARY_FOR_MS = 3600e3;
/** The rest that a busy unit is given before each request. It wears off, so that one busy moment slows nothing for long. */
const REST = { firstMs: 32, longestMs: 1024, keptShare: 0.98 };

interface Unit {
  /** It has answered at some time. */
  known?: boolean;
  restMs: number;
  /** No rest has helped, so none is given until it answers: its neighbours would wait too. */
  staysBusy?: boolean;
  /** Polls in a row that have left a request unanswered. */
  misses: number;
  /** It is asked nothing until then. */
  hold?: { untilMs: number; error: DeviceError };
  /** How long its replies take, at their recent worst. */
  replyMs: number;
  /** Where there are no ids, the latest reply to each request, by the request's function, address and size. */
  replies: Map<number, Buffer>;
}

/** Counts as a timeout, because the true reply may still be on its way. */
const doubt = (): DeviceError => new DeviceError("timeout", "Its reply may be a copy of an earlier one.");

const replyTo = (request: Buffer, framing: Framing, damaged?: () => void): Parser<Buffer> =>
  framing === "rtu" ? rtuReply(request, damaged) : tcpReply(request);

/** Learns from an answer how long a rest the unit needs, and says whether to ask again after one. */
function needsRest(unit: Unit, answer: Answer): boolean {
  if (answer !== BUSY) {
    unit.staysBusy = false;
    unit.restMs = unit.restMs > 1 ? unit.restMs * REST.keptShare : 0;
    return false;
  }
  unit.staysBusy ||= unit.restMs >= REST.longestMs;
  unit.restMs = unit.staysBusy ? 0 : Math.min(Math.max(2 * unit.restMs, REST.firstMs), REST.longestMs);
  return !unit.staysBusy;
}

const buses = new WeakMap<Link, Bus>();

export class Bus {
  private readonly codec = new Codec();
  private readonly units = new Map<number, Unit>();
  private readonly byteMs: number;
  /** Of silence before each request. */
  private readonly gapMs: number;
  private readonly connections: Connections;
  private transaction = 0;
  private answeredMs = -Infinity;
  /** Frames that nobody asked for have been seen on this link. */
  private waryUntilMs = -Infinity;

  static of(link: Link, clock: Clock): Bus {
    const bus = buses.get(link) ?? new Bus(link, clock);
    buses.set(link, bus);
    return bus;
  }

  private constructor(
    private readonly link: Link,
    private readonly clock: Clock,
  ) {
    const { baud, dataBits, parity, stopBits } = link.options;
    this.connections = new Connections(link, clock);
    this.byteMs = link.kind === "serial" ? (1000 * (1 + dataBits + Number(parity !== "none") + stopBits)) / baud : 0;
    this.gapMs = Math.max(link.options.pause, this.byteMs && Math.max(3.5 * this.byteMs, SHORTEST_GAP_MS));
  }

  /** Runs one unit's requests with the link to itself. */
  async poll<T>(id: number, framing: Framing, signal: AbortSignal, job: (ask: Ask) => Promise<T>): Promise<T> {
    const unit = this.units.get(id) ?? { misses: 0, restMs: 0, replyMs: 0, replies: new Map<number, Buffer>() };
    this.units.set(id, unit);
    const heldMs = (): number => (unit.hold ? unit.hold.untilMs - this.clock.monoMs() : 0);
    for (;;) {
      if (signal.aborted) throw new DeviceError("closed", "The meter is closed.");
      if (unit.hold && heldMs() > 0) {
        // One miss may be a glitch, and is waited out, away from the link. A dead unit says so at once.
        if (unit.misses > 1) throw unit.hold.error;
        await pause(this.clock, heldMs(), signal);
        continue;
      }
      const done = await this.link.exclusive(async (wire) => {
        // Another meter of the same unit may have missed a reply while this one queued.
        if (heldMs() > 0) return undefined;
        // After a stall, timers run before waiting input is read, and the late reply may be in it.
        if (unit.misses) await new Promise(setImmediate);
        this.connections.use(wire);
        const result = await job((span) => this.ask(id, unit, framing, span));
        unit.misses = 0;
        return { result };
      });
      if (done) return done.result;
    }
  }

  private async ask(id: number, unit: Unit, framing: Framing, span: Span): Promise<Answer> {
    const request = this.codec.encode(id, span);
    let dueMs = 0;
    const send = (wire: Wire): Promise<Buffer> => {
      dueMs = this.clock.monoMs() + this.link.options.timeout;
      return framing === "tcp" ? this.askById(wire, unit, request) : this.askInTurn(wire, unit, framing, request);
    };
    try {
      let answer: Answer;
      do {
        if (unit.restMs) await pause(this.clock, this.answeredMs + unit.restMs - this.clock.monoMs());
        const reply = await this.connections.ask(send, framing === "tcp");
        // The codec takes one reply for each request that it has built.
        if (unit.restMs) this.codec.encode(id, span);
        answer = this.codec.decode(reply);
        this.answeredMs = this.clock.monoMs();
        unit.known = true;
      } while (needsRest(unit, answer));
      const failure = typeof answer === "number" && failureOf(answer);
      if (failure) throw failure;
      return answer;
    } catch (cause) {
      if (!(cause instanceof DeviceError)) throw cause;
      const error = new DeviceError(cause.kind, `Unit ${id}: ${cause.message}`);
      // Over TCP framing, a reply dies with its connection, and a mislabelled one means that ours is still to come.
      const mayYetAnswer = cause.kind === "timeout" || (framing !== "rtu" && cause.kind === "garbled");
      if (mayYetAnswer || (framing !== "tcp" && this.connections.ended)) this.holdBack(unit, request, dueMs, error);
      throw error;
    }
  }

  /** RTU has no ids to tell a late reply by, and nor has the far side of a gateway. */
  private holdBack(unit: Unit, request: Buffer, dueMs: number, error: DeviceError): void {
    const quarantineMs = QUARANTINE_TIMEOUTS * this.link.options.timeout + this.wireMs(request);
    const waitMs = backoffMs({ firstMs: quarantineMs, longestMs: LONGEST_BACKOFF_MS }, unit.misses++);
    unit.hold = { untilMs: Math.max(this.clock.monoMs(), dueMs) + Math.max(quarantineMs, waitMs), error };
  }

  private wireMs(request: Buffer): number {
    return (request.length + replyBytes(request)) * this.byteMs;
  }

  private nextId(): number {
    return (this.transaction = (this.transaction + 1) & 0xffff);
  }

  private async askById(wire: Wire, unit: Unit, request: Buffer): Promise<Buffer> {
    if (this.gapMs) await wire.quiet(this.gapMs);
    const id = this.nextId();
    wire.discard();
    wire.write(asTcp(request, id));
    try {
      return await wire.read(tcpReply(request, id));
    } catch (error) {
      if (unit.known || (error as DeviceError).kind !== "timeout" || !tcpReply(request)(wire.discard())) throw error;
      const fix = 'If it always does, give the meter "checkTransactionId: false".';
      throw new DeviceError("timeout", `It answered with another transaction id. ${fix}`);
    }
  }

  /** Where only its timing says which request a reply answers. */
  private async askInTurn(wire: Wire, unit: Unit, framing: Framing, request: Buffer): Promise<Buffer> {
    const key = request.readUIntBE(1, 5);
    let reply = await this.exchange(wire, unit, framing, request);
    const isCopy = (frame: Buffer): boolean => {
      for (const [other, earlier] of unit.replies) if (other !== key && earlier.equals(frame)) return true;
      return false;
    };
    // Either two blocks hold the same values, or the other's reply was doubled and ours is still to come.
    if (isCopy(reply)) {
      const second = await this.secondFrame(wire, unit, framing, request, reply);
      if (second) {
        if (isCopy(second)) throw doubt();
        reply = second;
      } else if (this.clock.monoMs() < this.waryUntilMs && !unit.replies.get(key)?.equals(reply)) {
        const again = await this.exchange(wire, unit, framing, request);
        if (!again.equals(reply)) throw doubt();
      }
    }
    unit.replies.set(key, reply);
    return reply;
  }

  private async exchange(wire: Wire, unit: Unit, framing: Framing, request: Buffer): Promise<Buffer> {
    if (this.gapMs) await wire.quiet(this.gapMs);
    const askedMs = this.clock.monoMs();
    if (wire.discard().length >= SHORTEST_FRAME_BYTES) this.waryUntilMs = askedMs + WARY_FOR_MS;
    wire.write(framing === "rtu" ? request : asTcp(request, this.nextId()));
    const seen = { damage: false };
    const parser = replyTo(request, framing, () => (seen.damage = true));
    try {
      const reply = await wire.read(parser, { timeoutMs: this.link.options.timeout + this.wireMs(request) });
      unit.replyMs = Math.max(this.clock.monoMs() - askedMs, 0.9 * unit.replyMs);
      return reply;
    } catch (error) {
      // The reply has come and gone, so a noisy line need not cost a quarantine as well.
      if (!seen.damage || wire.ended) throw error;
      throw new DeviceError("garbled", "Its reply has a bad CRC. Check the wiring, termination and parity.");
    }
  }

  private async secondFrame(
    wire: Wire,
    unit: Unit,
    framing: Framing,
    request: Buffer,
    first: Buffer,
  ): Promise<Buffer | undefined> {
    const next = replyTo(request, framing);
    const timeoutMs = Math.min(unit.replyMs + SECOND_FRAME_SLACK_MS, this.link.options.timeout) + this.wireMs(request);
    const untilMs = this.clock.monoMs() + timeoutMs;
    try {
      for (;;) {
        const frame = await wire.read(next, { timeoutMs: untilMs - this.clock.monoMs(), mayBeSilent: true });
        this.waryUntilMs = untilMs + WARY_FOR_MS;
        if (!frame.equals(first)) return frame;
        if (this.clock.monoMs() > untilMs) throw new DeviceError("garbled", "It keeps repeating one reply.");
      }
    } catch (error) {
      if (wire.ended ? !this.connections.hangsUp : (error as DeviceError).kind !== "timeout") throw error;
      if (wire.discard().length < SHORTEST_FRAME_BYTES) return undefined;
      throw doubt();
    }
  }
}
