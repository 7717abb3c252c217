/** An RF Explorer behind any stream: a WSUB1G+, or a WSUB1G with its 112 points. */
import type { Duplex } from "node:stream";
import { type Cancel, systemClock } from "../base/clock.js";
import type { FrontEnd } from "./front-end.js";

const ABANDONED = Buffer.from([0xff, 0xfe, 0xff, 0xfe, 0x00]);
const STAGES_DB = [0, 30, -25];
const BANNER = "RF Explorer 03.39\r\n(C) Ariel Rocholl 2010-2020\r\n";
const STORED_RANGE = { startKhz: 500_000, stopKhz: 510_000 };

export class RfExplorerSimulator {
  /** It starts as someone else left it: in max hold and the fast DSP mode. */
  readonly panel = { ...STORED_RANGE, points: 112, calculator: 4, fastDsp: true, stage: 0, offsetDb: 0 };
  /** While true it neither hears nor sweeps. */
  mute = false;
  /** Changes each sweep's frame. */
  tamper: ((frame: Buffer) => Buffer) | undefined;
  /** Where given, a sweep takes this for each point, as a real unit's does, and not a fixed time. */
  pointTimeMs: number | undefined;
  private answers = 0;

  constructor(
    private readonly frontEnd: FrontEnd,
    private readonly model: "plus" | "basic" = "plus",
    private readonly sweepTimeMs = 500,
  ) {}

  serve(stream: Duplex): void {
    let pending = Buffer.alloc(0);
    let streaming = false;
    /** Half of each sweep is sent at a time, so that a command can find one in flight. */
    let unsent: Buffer | undefined;
    let cancel: Cancel | undefined;
    const wait = (): void => {
      cancel?.();
      cancel = systemClock.after(
        (this.pointTimeMs ? this.pointTimeMs * this.panel.points : this.sweepTimeMs) / 2,
        send,
      );
    };
    const send = (): void => {
      if (!stream.writable) return;
      wait();
      if (!streaming || this.mute || stream.writableNeedDrain) return;
      const frame = unsent ?? this.sweep();
      const count = unsent ? frame.length : frame.length >> 1;
      stream.write(frame.subarray(0, count));
      unsent = unsent ? undefined : frame.subarray(count);
    };
    wait();
    stream.on("close", () => cancel?.()).on("error", () => stream.destroy());
    stream.on("data", (bytes: Buffer) => {
      pending = this.mute ? pending : Buffer.concat([pending, bytes]);
      while (pending.length >= Math.max(2, pending[1] ?? 0)) {
        const length = pending[0] === 0x23 ? Math.max(2, pending[1] ?? 0) : 1;
        const answer = this.obey(pending.subarray(2, length));
        pending = pending.subarray(length);
        if (answer === undefined) continue;
        stream.write(Buffer.concat([unsent ? ABANDONED : Buffer.alloc(0), Buffer.from(answer, "latin1")]));
        [streaming, unsent] = [true, undefined];
        wait();
        // It sweeps unasked, so without this its noise would depend on how fast the reader is.
        this.frontEnd.reseed(++this.answers);
      }
    });
  }

  private obey(body: Buffer): string | undefined {
    const { panel } = this;
    const text = body.toString("latin1");
    const plus = this.model === "plus";
    const range = /^C2-F:(\d{7}),(\d{7}),[-\d]{4},[-\d]{4}$/.exec(text);
    if (text === "C0") {
      const model = `#SnSIMULATED\r\n#C2-M:${plus ? "010" : "003"},255,03.39\r\n`;
      return `${BANNER}${model}${this.config()}${plus ? `#a${panel.stage}\r\n` : ""}`;
    } else if (range) {
      const [startKhz, stopKhz] = [Number(range[1]), Number(range[2])];
      if (startKhz === panel.startKhz && stopKhz === panel.stopKhz) return undefined;
      Object.assign(panel, { startKhz, stopKhz });
      return this.config();
    } else if (text.startsWith("C+")) {
      panel.calculator = body[2] ?? 0;
      return `#${text}\r\n`;
    } else if (plus && text.startsWith("Cj") && body.length === 4) {
      Object.assign(panel, STORED_RANGE, { points: Math.max(112, body.readUInt16BE(2)) });
      return this.config();
    } else if (plus && /^Cp[012]$/.test(text)) {
      panel.fastDsp = text === "Cp2";
      return `DSP:${text.slice(2)}\r\n`;
    } else if (plus && /^a[012]$/.test(text)) {
      panel.stage = Number(text[1]);
      return `#${text}\r\n${this.config()}`;
    }
    return undefined;
  }

  private tuning(): { stepHz: number; rbwKhz: number } {
    const { startKhz, stopKhz, points } = this.panel;
    const stepHz = Math.floor(((stopKhz - startKhz) * 1000) / (points - 1));
    return { stepHz, rbwKhz: Math.min(Math.max(Math.ceil((1.15 * stepHz) / 1000), 3), 600) };
  }

  private config(): string {
    const { startKhz, points, offsetDb, calculator } = this.panel;
    const { stepHz, rbwKhz } = this.tuning();
    const digits = (value: number, count: number): string => String(value).padStart(count, "0");
    const range = `${digits(startKhz, 7)},${digits(stepHz, 7)},-010,-120,${digits(points, 4)}`;
    const rest = `${digits(rbwKhz, 5)},${digits(offsetDb, 4)},${digits(calculator, 3)}`;
    return `#C2-F:${range},0,000,0000050,0960000,0959950,${rest}\r\n`;
  }

  private sweep(): Buffer {
    const { startKhz, points, calculator, fastDsp, stage } = this.panel;
    const { stepHz, rbwKhz } = this.tuning();
    const attenuationDb = STAGES_DB[stage] ?? 0;
    const { levelDb } = this.frontEnd.measure(
      new Float64Array(points).map((_, i) => startKhz * 1000 + i * stepHz),
      { rbwHz: rbwKhz * 1000, attenuationDb, detector: calculator === 0 ? "sample" : "max-hold" },
    );
    // Samples are the level after the input stage.
    const samples = Uint8ClampedArray.from(levelDb, (level) =>
      fastDsp && points !== 112 ? 140 : 2 * (attenuationDb - level),
    );
    const header = points < 256 ? [0x53, points] : [0x7a, points >> 8, points & 0xff];
    const frame = Buffer.from([0x24, ...header, ...samples, 0x0d, 0x0a]);
    return this.tamper?.(frame) ?? frame;
  }
}
