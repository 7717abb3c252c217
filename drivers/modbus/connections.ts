/** Keeps a poll going where the device hangs up after a reply, or when it has been idle. */
import { type Clock, pause } from "../../src/base/clock.js";
import { DeviceError } from "../contract.js";
import type { Link } from "../links/link.js";
import type { Wire } from "../links/wire.js";

const HANG_UP_WAIT = { stepMs: 5, steps: 20 };

export class Connections {
  private wire: Wire | undefined;
  /** On the present connection. */
  private replies = 0;
  /** The last connection ended after its first reply. */
  hangsUp = false;

  constructor(
    private readonly link: Link,
    private readonly clock: Clock,
  ) {}

  get ended(): boolean {
    return this.wire?.ended !== undefined;
  }

  use(wire: Wire): Wire {
    if (wire === this.wire) return wire;
    this.hangsUp = this.link.kind === "tcp" && this.replies === 1;
    this.replies = 0;
    return (this.wire = wire);
  }

  /** A request may be repeated only where ids would tell a late reply to the first from the reply to the second. */
  async ask(send: (wire: Wire) => Promise<Buffer>, mayRepeat: boolean): Promise<Buffer> {
    let wire = this.wire as Wire;
    if (!mayRepeat && this.hangsUp && this.replies === 1) {
      for (let step = 0; step < HANG_UP_WAIT.steps && !wire.ended; step++) await pause(this.clock, HANG_UP_WAIT.stepMs);
    }
    for (;;) {
      if (wire.ended && this.replies) wire = this.use(await this.link.reconnect());
      try {
        const reply = await send(wire);
        this.replies++;
        return reply;
      } catch (error) {
        const hungUp = error instanceof DeviceError && error.kind === "connect" && wire.ended;
        if (!(hungUp && mayRepeat && this.replies)) throw error;
      }
    }
  }
}
