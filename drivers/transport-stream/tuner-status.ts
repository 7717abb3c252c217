/** An HDHomeRun's own measure of the signal, from its status.json. */
import { z } from "zod";
import type { Clock } from "../../src/base/clock.js";
import type { Values } from "./readings.js";
import { openHttp } from "./sources.js";

const TIMEOUT_MS = 2000;
const MOST_BYTES = 64 * 1024;
const STREAM_PATH = /^\/(auto|tuner\d+)\/(?:ch(\d+)|v([\d.]+))/;

const percent = z.number().min(0).max(100).optional().catch(undefined);
const TUNERS = z.array(
  z.object({
    Resource: z.string().optional(),
    Frequency: z.number().optional(),
    TargetIP: z.string().optional(),
    VctNumber: z.string().optional(),
    SignalStrengthPercent: percent,
    SignalQualityPercent: percent,
    SymbolQualityPercent: percent,
  }),
);

/** An HDHomeRun streams on port 5004 and keeps its pages on port 80. Nothing else is asked for a status. */
export function usualStatusUrl(stream: URL): URL | undefined {
  const isTuner = stream.protocol === "http:" && stream.port === "5004" && STREAM_PATH.test(stream.pathname);
  return isTuner ? new URL(`http://${stream.hostname}/status.json`) : undefined;
}

/** To be asked while the stream still holds the tuner. A status that cannot be had costs only these readings. */
export async function tunerValues(status: URL, stream: URL, clock: Clock, signal: AbortSignal): Promise<Values> {
  const tuners = TUNERS.safeParse(await fetchJson(status, clock, signal)).data ?? [];
  const [, resource = "auto", channel, virtual] = STREAM_PATH.exec(stream.pathname) ?? [];
  const busy = tuners.filter((tuner) => tuner.SignalStrengthPercent !== undefined);
  const ours = busy.find((tuner) => {
    if (resource !== "auto") return tuner.Resource === resource;
    if (virtual !== undefined) return tuner.VctNumber === virtual;
    // Asked for by RF channel number, ours can be told only if no other tuner is in use.
    return Number(channel) > 1000 ? tuner.Frequency === Number(channel) : busy.length === 1;
  });
  const known = (value: number | undefined): Values["tsid"] => (value === undefined ? undefined : { value });
  return {
    signal_strength: known(ours?.SignalStrengthPercent),
    signal_quality: known(ours?.SignalQualityPercent),
    symbol_quality: known(ours?.SymbolQualityPercent),
  };
}

/** Whether a tuner that the stream could use is idle. Undefined if the status does not say. */
export async function hasFreeTuner(
  status: URL,
  stream: URL,
  clock: Clock,
  signal: AbortSignal,
): Promise<boolean | undefined> {
  const [, resource = "auto"] = STREAM_PATH.exec(stream.pathname) ?? [];
  const tuners = (TUNERS.safeParse(await fetchJson(status, clock, signal)).data ?? []).filter(({ Resource = "" }) =>
    resource === "auto" ? Resource.startsWith("tuner") : Resource === resource,
  );
  if (!tuners.length) return undefined;
  return tuners.some((tuner) => (tuner.Frequency ?? tuner.VctNumber ?? tuner.TargetIP) === undefined);
}

async function fetchJson(url: URL, clock: Clock, signal: AbortSignal): Promise<unknown> {
  let text = "";
  await new Promise<unknown>((end) => {
    const cancel = clock.after(TIMEOUT_MS, () => end(undefined));
    signal.addEventListener("abort", () => {
      cancel();
      end(undefined);
    });
    openHttp(url, signal, {
      data(chunk) {
        if (text.length > MOST_BYTES) end(undefined);
        else text += chunk.toString();
      },
      end,
    });
  });
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
