/** What a valid config leaves unseen, so that a quiet phone would not mean that all is well. */
import type { Problem } from "../base/schema.js";
import type { Config } from "./schema.js";
import type { TransmitterConfig } from "./transmitter.js";

/** A profile's name for an input that is only volts until the config says what it measures. */
export const ANALOG_INPUT = /^ai\d+$/;

const hasPower = ({ readings }: TransmitterConfig): boolean => readings?.includes("forward_power") ?? true;

/** Nothing would show it going off the air. */
export const isUnseen = (transmitter: TransmitterConfig): boolean => !transmitter.analyzer && !hasPower(transmitter);

export function watchGaps({ transmitters }: Config): Problem[] {
  return Object.entries(transmitters).flatMap(([id, transmitter]) => {
    const path = ["transmitters", id];
    const unnamed = !hasPower(transmitter) && transmitter.readings?.some((name) => ANALOG_INPUT.test(name));
    const fix = unnamed ? "Say which input is forward power." : "Add a power meter or an analyzer.";
    if (isUnseen(transmitter)) {
      return { path, message: `It could be off the air unseen: nothing measures its power or its signal. ${fix}` };
    }
    return unnamed ? { path, message: `Its power is not measured, so low power would go unseen. ${fix}` } : [];
  });
}
