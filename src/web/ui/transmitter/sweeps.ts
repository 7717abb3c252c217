import { useEffect, useMemo, useState } from "preact/hooks";
import { measuredMarginDb } from "../../../spectrum/reasons.js";
import type { TimedPlot, TransmitterStatus, Waterfall, WaterfallRow } from "../../api/contract.js";
import { useApi } from "../data/hooks.js";
import { lastSweep, sweepsOf } from "../data/live.js";
import { WATERFALL_ROWS } from "../spectrum/waterfall.js";

export interface Sweeps {
  plot?: TimedPlot;
  sweeps?: Waterfall;
  error?: string;
}

/** The latest sweep and the waterfall: loaded once, then kept up by the stream. */
export function useSweeps({ id: transmitter, sweep }: TransmitterStatus): Sweeps {
  const [streamed, setStreamed] = useState<{ plot?: TimedPlot; rows: WaterfallRow[] }>({ rows: [] });
  useEffect(() => {
    sweepsOf.set(transmitter);
    const stop = lastSweep.watch(() => {
      const { spectrum, row } = lastSweep.value ?? {};
      if (!row || spectrum?.transmitter !== transmitter) return;
      setStreamed(({ rows }) => ({ plot: spectrum, rows: [...rows, row].slice(-WATERFALL_ROWS) }));
    });
    return () => {
      stop();
      if (sweepsOf.value === transmitter) sweepsOf.set(undefined);
    };
  }, [transmitter]);

  // A sweep that fell between two streams is known only from the status, and is fetched.
  const missed = streamed.plot && sweep && sweep.time <= streamed.plot.time ? "none" : sweep?.time;
  const [wanted, setWanted] = useState(missed);
  useEffect(() => {
    if (missed !== "none") setWanted(missed);
  }, [missed]);
  const loaded = useApi("GET transmitters/:transmitter/spectrum", { transmitter }, wanted);
  const { data: past } = useApi("GET transmitters/:transmitter/waterfall", { transmitter }, sweep === null);
  const sweeps = useMemo(() => {
    const lastTime = past?.rows.at(-1)?.time ?? "";
    return past && { ...past, rows: [...past.rows, ...streamed.rows.filter(({ time }) => time > lastTime)] };
  }, [past, streamed]);
  const fetched = loaded.data?.spectrum ?? undefined;
  const plot = fetched && fetched.time > (streamed.plot?.time ?? "") ? fetched : (streamed.plot ?? fetched);
  return { plot, sweeps, error: plot ? undefined : loaded.error };
}

/** A sweep arrives up to a second ahead of its status, and one screen must not show two margins. */
export function withSweep(status: TransmitterStatus, plot: TimedPlot | undefined): TransmitterStatus {
  const { sweep } = status;
  if (!plot || !sweep || sweep.stale || plot.time <= sweep.time) return status;
  const { verdict, marginDb, marginIsLowerBound, estimate, excludedChannels } = plot.assessment;
  const margins = { marginIsLowerBound, measuredMarginDb: measuredMarginDb(plot.assessment) };
  return { ...status, verdict, marginDb, sweep: { ...sweep, ...margins, estimate, excludedChannels } };
}
