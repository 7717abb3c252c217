/** Holds open the one device that the page is looking at, and lets go of it when the page looks away. */
import type { Cancel, Clock } from "../../base/clock.js";
import type { Config } from "../../config/schema.js";
import { Equipment } from "../../monitor/equipment.js";

const IDLE_MS = 10_000;

interface Held {
  key: string;
  equipment: Equipment;
  look: Promise<() => Promise<unknown>>;
  /** Whoever asks while a look is under way shares it. */
  looking?: Promise<unknown>;
}

export class Bench {
  private held: Held | undefined;
  private closed: Promise<unknown> = Promise.resolve();
  private cancelIdle: Cancel | undefined;

  constructor(private readonly clock: Clock) {}

  /** `prepare` runs only when `subject` has changed, and gives the way to take one look. */
  look<T>(subject: unknown, config: Config, prepare: (equipment: Equipment) => Promise<() => Promise<T>>): Promise<T> {
    const key = JSON.stringify(subject);
    this.cancelIdle?.();
    if (this.held?.key !== key) {
      const equipment = new Equipment(config, this.clock);
      // The last one may have had the same serial port.
      this.held = { key, equipment, look: this.release().then(() => prepare(equipment)) };
    }
    const { held } = this;
    held.looking ??= held.look
      .then((look) => look())
      .finally(() => {
        held.looking = undefined;
        if (this.held === held) this.cancelIdle = this.clock.after(IDLE_MS, () => void this.release());
      });
    return held.looking as Promise<T>;
  }

  async release(): Promise<void> {
    this.cancelIdle?.();
    const { held } = this;
    this.held = undefined;
    await (this.closed = this.closed.then(() => held?.equipment.close()));
  }
}
