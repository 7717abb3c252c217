/** Measures the 8-VSB pilot: a sweep to find it, and a finer one around it. */
import type { AlarmKind } from "../../alarms/kinds.js";
import { UNKNOWN } from "../../alarms/types.js";
import { messageOf } from "../../base/errors.js";
import { formatHz } from "../../base/format.js";
import type { Sweeper } from "../../monitor/sweeper.js";
import { findPilot, nominalPilotHz, type Pilot } from "../../spectrum/pilot.js";
import type { Subject } from "../periodic-sweep.js";
import type { PilotConfig } from "./config.js";
import type { PilotStatus } from "./status.js";

export const OFF_FREQUENCY: AlarmKind = { name: "pilot_frequency", label: "Pilot frequency", category: "limit" };
export const UNMEASURED: AlarmKind = { name: "pilot_unmeasured", label: "Pilot unmeasured", category: "unwatched" };

const SEARCH = { aroundHz: 200e3, rbwHz: 3e3 };
const FINE = { aroundHz: 15e3, rbwHz: 300 };
const NOT_FOUND = `No pilot is within ${formatHz(SEARCH.aroundHz)} of its place. For ATSC 3.0, give standard: atsc3.`;

export type PilotResult = Omit<PilotStatus, "time" | "stale">;

function judged(found: Pilot | string, expectedHz: number, { tolerance, offset }: PilotConfig): PilotResult {
  const asked = { expectedHz, toleranceHz: tolerance };
  if (typeof found === "string") {
    const message = `The pilot was not measured. ${found}`;
    return { state: "unmeasured", ...asked, frequencyHz: null, errorHz: null, uncertaintyHz: null, message };
  }
  const [errorHz, uncertaintyHz] = [Math.round(found.frequencyHz - expectedHz), Math.ceil(found.uncertaintyHz)];
  const offHz = Math.abs(errorHz);
  const state = offHz - uncertaintyHz > tolerance ? "fail" : offHz + uncertaintyHz <= tolerance ? "pass" : "unresolved";
  const verdict = { pass: "That is within", fail: "That is outside", unresolved: "That cannot settle" }[state];
  const message =
    `The pilot is ${offHz ? `${formatHz(offHz)} ${errorHz < 0 ? "below" : "above"}` : "at"} nominal` +
    `${offset ? ` with its offset of ${offset} Hz` : ""}, give or take the analyzer's ${formatHz(uncertaintyHz)}. ` +
    `${verdict} the tolerance of ${formatHz(tolerance)} (good practice).`;
  return { state, ...asked, frequencyHz: Math.round(found.frequencyHz), errorHz, uncertaintyHz, message };
}

export function pilotSubject(
  sweeper: Sweeper,
  config: PilotConfig,
  measured: (errorHz: number, uncertaintyHz: number) => void,
): Subject<PilotResult> {
  const expectedHz = nominalPilotHz(sweeper.options.transmitter.channel) + config.offset;
  const look = async (atHz: number, { aroundHz, rbwHz }: typeof FINE): Promise<Pilot | undefined> => {
    const span = { startHz: Math.round(atHz - aroundHz), stopHz: Math.round(atHz + aroundHz) };
    return findPilot(await sweeper.measure({ ...span, rbwHz }), config.analyzerAccuracy);
  };
  return {
    everyMs: config.every,
    alarms: [OFF_FREQUENCY.name, UNMEASURED.name],
    async take() {
      const found = await look(expectedHz, SEARCH)
        .then((rough) => rough && look(rough.frequencyHz, FINE))
        .catch(messageOf);
      const result = judged(found ?? NOT_FOUND, expectedHz, config);
      if (result.errorHz !== null && result.uncertaintyHz !== null) measured(result.errorHz, result.uncertaintyHz);
      return result;
    },
    condition(alarm, { state, errorHz, message }) {
      if (alarm === UNMEASURED.name) {
        const words = { message: () => message };
        return state === "unmeasured"
          ? { state: "active", severity: "warning", ...words }
          : { state: "normal", ...words };
      }
      const advice = "Check the exciter's frequency reference and pilot.offset.";
      const causes = [(errorHz ?? 0) < 0 ? "below" : "above"];
      if (state === "fail")
        return { state: "active", severity: "warning", causes, message: () => `${message} ${advice}` };
      // An analyzer too coarse ever to give a pass must still see an error end.
      return Math.abs(errorHz ?? NaN) <= config.tolerance ? { state: "normal", message: () => message } : UNKNOWN;
    },
  };
}
