/** An RF switch behind any stream: a Mini-Circuits box on telnet, or a SCPI multiplexer. */
import type { Duplex } from "node:stream";
import { type Clock, systemClock } from "../base/clock.js";
import { serveAscii } from "./ascii.js";

const BOXES = {
  spdt: { model: "RC-2SPDT-A18", ports: 2 },
  sp4t: { model: "RC-1SP4T-A18", ports: 4 },
  /** Firmware before C8 has no STATE commands. */
  "old-sp4t": { model: "RC-2SP4T-A18", ports: 4 },
  sp6t: { model: "RC-1SP6T-A12", ports: 6 },
};
const SCPI_PORTS = [101, 102, 103, 104];

export class SwitchSimulator {
  /** How often the relay has moved. */
  moves = 0;
  /** It takes a command, says that all is well, and stays where it is. */
  stuck = false;
  /** Without its 24 V, it answers but cannot move. */
  powered = true;
  /** While true it hears nothing, with its port still open. */
  mute = false;
  password: string | undefined;
  /** What `SWPORT?` says of the box's other switches. */
  otherBits = 0;
  private position: number;
  private arrivesMs = -Infinity;
  private errors: string[] = [];
  private client: Duplex | undefined;

  constructor(
    private readonly kind: keyof typeof BOXES | "scpi" = "sp4t",
    private readonly clock: Clock = systemClock,
    private readonly travelMs = 25,
  ) {
    this.position = kind === "spdt" ? 1 : 0;
  }

  /** The port whose signal gets through: none, as 0, while the relay travels. It reports the new one at once. */
  get port(): number {
    return this.clock.monoMs() < this.arrivesMs ? 0 : this.position;
  }

  /** As by a command, or by someone else. */
  move(port: number): void {
    if (this.stuck || port === this.position) return;
    this.position = port;
    this.arrivesMs = this.clock.monoMs() + this.travelMs;
    this.moves++;
  }

  serve(stream: Duplex): void {
    // It has one session, which a new connection takes over.
    this.client?.destroy();
    this.client = stream;
    const { kind } = this;
    let admitted = this.password === undefined;
    if (kind !== "scpi") stream.write("\n");
    serveAscii(stream, (line) => {
      if (this.mute) return undefined;
      const command = line.replace(/^:/, "").toUpperCase();
      if (kind === "scpi") return this.obeyScpi(command)?.concat("\n");
      if (command.startsWith("PWD=")) return `${Number((admitted = line === `PWD=${this.password ?? ""};`))}\r\n`;
      return `${admitted ? this.obey(kind, command) : "0"}\r\n`;
    });
  }

  private obey(kind: keyof typeof BOXES, command: string): string {
    const { model, ports } = BOXES[kind];
    const set = (port: number): string => {
      if (!(port >= 0 && port <= ports)) return "4";
      if (!this.powered) return "2";
      this.move(port);
      return "1";
    };
    const [, header = "", value = ""] = /^(.*?)(\d*)$/.exec(command) ?? [];
    const state = kind === "sp4t" || kind === "sp6t" ? `SP${ports}TA:STATE` : undefined;
    if (command === "MN?") return `MN=${model}`;
    if (state && command === `${state}?`) return String(this.position);
    if (state && header === `${state}:`) return set(Number(value));
    if (kind === "spdt" && header === "SETA=") return set(Number(value) + 1);
    if (kind !== "sp6t" && command === "SWPORT?") {
      return String(this.otherBits | (kind === "spdt" ? this.position - 1 : (1 << this.position) >> 1));
    }
    if (ports === 4 && header === "SETP=") {
      this.otherBits = Number(value) & 0xf0;
      return set([0, 1, 2, 4, 8].indexOf(Number(value) & 0xf));
    }
    return `-99 Unrecognized Command. Model=${model} SN=00000000000`;
  }

  /** A multiplexer: closing one path opens the last, and it cannot be told to open one. */
  private obeyScpi(command: string): string | undefined {
    const [, asks, channel] = /^ROUT:CLOS(\?)? \(@(\d+)\)$/.exec(command) ?? [];
    if (command === "*OPC?") return "1";
    if (command === "SYST:ERR?") return this.errors.shift() ?? '+0,"No error"';
    if (command === "*CLS") this.errors = [];
    else if (!SCPI_PORTS.includes(Number(channel))) this.errors = ['-113,"Undefined header"'];
    else if (asks) return String(Number(this.position === Number(channel)));
    else if (this.powered) this.move(Number(channel));
    else this.errors = ['-240,"Hardware error"'];
    return undefined;
  }
}
