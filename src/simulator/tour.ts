import type { Cancel, Clock } from "../base/clock.js";
import type { DemoControls } from "../web/api/contract.js";

const FIRST_FAULT_MS = 10_000;
const FAULT_MS = 20_000;
const CALM_MS = 25_000;

/** Plays each fault in turn, for ever. Cancelling ends the one in progress. */
export function tour(site: DemoControls, clock: Clock, say: (text: string) => void): Cancel {
  const faults = site.faults();
  let playing: string | undefined;
  const end = (): void => {
    if (playing) site.set(playing, false);
    playing = undefined;
  };
  const play = (turn: number): void => {
    const fault = faults[turn % faults.length];
    if (!fault) return;
    say(`Simulated fault begins: ${fault.label}`);
    site.set((playing = fault.name), true);
    cancel = clock.after(FAULT_MS, () => {
      say(`Simulated fault ends: ${fault.label}`);
      end();
      cancel = clock.after(CALM_MS, () => play(turn + 1));
    });
  };
  let cancel = clock.after(FIRST_FAULT_MS, () => play(0));
  return () => {
    cancel();
    end();
  };
}
