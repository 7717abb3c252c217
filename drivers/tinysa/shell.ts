/** The tinySA's command shell. Prompts can come doubled or not at all, so each reply is found by its command's echo. */
import { DeviceError } from "../contract.js";
import type { Parser, Wire } from "../links/wire.js";
import { quoted, readUntilSilent } from "../sweeps.js";

const PROMPT = "ch> ";
const [OPEN, RECORD, CLOSE] = Buffer.from("{x}");
const STEPS_PER_DB = 32;
/** Room for the rest of a frame that an earlier connection left running. */
const MOST_BYTES = 1 << 18;

export class Shell {
  constructor(
    private readonly wire: Wire,
    private readonly silenceMs: number,
  ) {}

  /** Ends any half-typed line, and waits out any scan in progress. */
  async wake(): Promise<void> {
    this.wire.discard();
    this.wire.write("\r");
    await this.read((received) => {
      const at = received.lastIndexOf(PROMPT);
      return at < 0 ? undefined : { value: true, usedBytes: at + PROMPT.length };
    });
  }

  /** Gives what the command printed. */
  run(command: string): Promise<string> {
    return this.ask(command, text);
  }

  /** One sweep, in dB above the unit's `zero`. The stop frequency is not measured. */
  scan(startHz: number, stepHz: number, points: number): Promise<Float64Array> {
    return this.ask(`scanraw ${startHz} ${startHz + points * stepHz} ${points}`, (received) => frame(received, points));
  }

  private ask<T>(command: string, parse: Parser<T>): Promise<T> {
    const echo = `${command}\r\n`;
    this.wire.write(`${command}\r`);
    return this.read((received) => {
      const at = received.indexOf(echo);
      const parsed = at < 0 ? undefined : parse(received.subarray(at + echo.length));
      return parsed && { value: parsed.value, usedBytes: at + echo.length + parsed.usedBytes };
    });
  }

  private read<T>(parse: Parser<T>): Promise<T> {
    return readUntilSilent(this.wire, parse, this.silenceMs, MOST_BYTES);
  }
}

const text: Parser<string> = (received) => {
  if (received.includes("Command timeout")) throw new DeviceError("busy", "The tinySA was too busy to take a command.");
  const end = received.indexOf(PROMPT);
  return end < 0 ? undefined : { value: received.toString("latin1", 0, end).trim(), usedBytes: end + PROMPT.length };
};

/** Data bytes can be anything, so the marks count only at the start of a record. */
function frame(received: Buffer, points: number): ReturnType<Parser<Float64Array>> {
  if (received.length === 0) return undefined;
  if (received[0] !== OPEN) {
    const refusal = text(received);
    if (!refusal) return undefined;
    const fix = /^(scanraw\?|usage)/.test(refusal.value) ? " Update its firmware." : "";
    throw new DeviceError("refused", `The tinySA would not scan: ${quoted(refusal.value)}.${fix}`);
  }
  const end = 1 + 3 * points;
  for (let at = 1; at < received.length && at <= end; at += 3) {
    if (received[at] === (at < end ? RECORD : CLOSE)) continue;
    if (received[at] === CLOSE) throw new DeviceError("busy", "The tinySA's scan was cut short by a touch or a key.");
    throw new DeviceError("garbled", "The tinySA's scan lost or gained bytes. Check its USB cable.");
  }
  // The prompt says that the shell listens again.
  const rest = received.length > end ? text(received.subarray(end)) : undefined;
  if (!rest) return undefined;
  const value = new Float64Array(points).map((_, i) => received.readInt16LE(2 + 3 * i) / STEPS_PER_DB);
  return { value, usedBytes: end + rest.usedBytes };
}
