/** Overload where the analyzer has no flag for it. Its own warning goes by one point, some 22 dB under a TV signal's sum. */
import type { Trace } from "../../../drivers/contract.js";
import { toDb } from "../../base/decibels.js";
import { formatDb } from "../../base/format.js";
import { PowerCurve } from "../../spectrum/curve.js";

/** Room to leave under the limit, since distortion starts well before it. */
const HEADROOM_DB = 10;

/** Why the trace counts as overloaded, if it does. `limitDbm` is the config's, for no attenuation. */
export function overloadOf(trace: Trace, limitDbm: number | undefined): string | undefined {
  const ownLimitDbm = trace.overloaded === undefined ? trace.inputLimitDbm : undefined;
  const mostDbm = limitDbm === undefined ? ownLimitDbm : limitDbm + (trace.attenuationDb ?? 0);
  if (mostDbm === undefined || (trace.unit ?? "dBm") !== "dBm") return undefined;
  const curve = PowerCurve.fromDb(trace.frequencyHz, trace.levelDb);
  const spanHz = curve.stopHz - curve.startHz;
  // The RBW is within 0.3 dB of the noise bandwidth, and errs to the safe side.
  const totalDbm = toDb((curve.over(curve.startHz, curve.stopHz).mean * spanHz) / (trace.rbwHz ?? NaN));
  if (!(totalDbm > mostDbm)) return undefined;
  return (
    `The analyzer is overloaded: ${totalDbm.toFixed(1)} dBm in all reaches it, ${formatDb(totalDbm - mostDbm)} over ` +
    `its limit. Add ${Math.ceil(totalDbm - mostDbm + HEADROOM_DB)} dB of attenuation, with a pad or analyzer.attenuation.`
  );
}
