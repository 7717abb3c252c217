/** The coarse sweep, in pieces: the mask's own sweeps get their turn between them, and one refusal loses only its piece. */
import { DeviceError, type Trace } from "../../../drivers/contract.js";
import { type Span, stitch } from "../../../drivers/sweeps.js";
import type { Sweeper } from "../../monitor/sweeper.js";
import { lowerEdgeHz, upperEdgeHz } from "../../rules/channels.js";

const RBW_HZ = 100e3;
const MOST_AVERAGE = 4;
const WIDEST_PIECE_HZ = 55e6;
/** Enough beyond the range to know a station at its end, and beyond the channel to know that it is on the air. */
const BEYOND_HZ = 1.5e6;

export interface Coarse {
  trace: Trace;
  /** The pieces that the instrument would not sweep, and why. */
  refused: (Span & { why: string })[];
}

/** Of one width, so that an instrument whose RBW follows its span gives them all the same. One holds the channel. */
function piecesOf(range: Span, channel: number): Span[] {
  const [startHz, stopHz] = [range.startHz - BEYOND_HZ, range.stopHz + BEYOND_HZ];
  const [lowHz, highHz] = [lowerEdgeHz(channel) - BEYOND_HZ, upperEdgeHz(channel) + BEYOND_HZ];
  const count = Math.ceil((stopHz - startHz) / WIDEST_PIECE_HZ);
  const widthHz = Math.max(highHz - lowHz, Math.ceil((stopHz - startHz) / count / 1e3) * 1e3);
  const startsHz = Array.from({ length: count }, (_, k) => startHz + k * widthHz);
  if (lowHz < startHz || highHz > stopHz) startsHz.push(lowHz);
  return startsHz.sort((a, b) => a - b).map((hz) => ({ startHz: hz, stopHz: hz + widthHz }));
}

export async function sweepCoarsely(sweeper: Sweeper, range: Span): Promise<Coarse> {
  const { request, judging } = sweeper.plan;
  const traces: Trace[] = [];
  const refused: Coarse["refused"] = [];
  for (const piece of piecesOf(range, judging.channel)) {
    try {
      traces.push(await sweeper.measure({ ...piece, rbwHz: RBW_HZ, average: Math.min(MOST_AVERAGE, request.average) }));
    } catch (error) {
      if (!(error instanceof DeviceError && error.kind === "refused")) throw error;
      refused.push({ ...piece, why: error.message });
    }
  }
  const [first] = traces;
  if (!first) throw new DeviceError("refused", refused[0]?.why ?? "");
  if (traces.some(({ rbwHz, attenuationDb }) => rbwHz !== first.rbwHz || attenuationDb !== first.attenuationDb)) {
    throw new DeviceError("busy", "The analyzer's settings changed between the pieces of the sweep.");
  }
  const overloaded = traces.some((trace) => trace.overloaded);
  return { trace: { ...first, ...stitch(traces), overloaded }, refused };
}
