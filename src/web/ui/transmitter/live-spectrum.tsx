import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { TimedPlot, TransmitterStatus, Waterfall as Sweeps, WaterfallRow } from "../../api/contract.js";
import { call } from "../data/api.js";
import { useAction, useApi } from "../data/hooks.js";
import { lastSweep, sweepsOf } from "../data/live.js";
import { actor, useBarrier } from "../data/operator.js";
import { Panel } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { ageText } from "../parts/words.js";
import { Spectrum } from "../spectrum/spectrum.js";
import { Waterfall, WATERFALL_ROWS } from "../spectrum/waterfall.js";

/** The latest sweep and the waterfall: loaded once, then kept up by the stream. */
function useSweeps({ id: transmitter, sweep }: TransmitterStatus): {
  plot?: TimedPlot;
  sweeps?: Sweeps;
  error?: string;
} {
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

export function LiveSpectrum({ status }: { status: TransmitterStatus }): VNode {
  const { id: transmitter, sweep, devices } = status;
  const { plot, sweeps, error } = useSweeps(status);
  const [saves, setSaves] = useState(0);
  const [comparing, setComparing] = useState(false);
  const reference = useApi("GET transmitters/:transmitter/reference", { transmitter }, saves).data?.reference;
  const saving = useAction();
  const barrier = useBarrier();
  const stale = sweep
    ? sweep.stale
      ? `Stale: swept ${ageText(sweep.ageMs)} ago`
      : undefined
    : "Stale: no new sweep yet";
  const everyMs = devices.find(({ name }) => name === "analyzer")?.everyMs ?? 0;

  const save = (): void => {
    if (reference && !confirm("Replace the saved reference with the present sweep?")) return;
    saving.run(async () => {
      await call("POST transmitters/:transmitter/reference", { transmitter, body: actor() });
      setSaves(saves + 1);
      setComparing(true);
    });
  };
  const tools = (
    <>
      {reference && (
        <button class="switch" aria-pressed={comparing} onClick={() => setComparing(!comparing)}>
          Show reference
        </button>
      )}
      <button disabled={!!barrier || !!stale} title={barrier} onClick={save}>
        Save as reference
      </button>
    </>
  );
  return (
    <Panel title="Spectrum" tools={tools}>
      <Problem error={saving.error ?? error} />
      {reference && comparing && (
        <p class="fine-print">
          The reference was swept at <Time at={reference.time} dated /> and saved by {reference.savedBy}.
        </p>
      )}
      {plot ? (
        <Spectrum
          plot={plot}
          stale={stale}
          compared={reference && comparing ? { name: "Reference", plot: reference } : undefined}
          below={(mhz) =>
            sweeps && <Waterfall sweeps={sweeps} plot={plot} everyMs={everyMs} mhz={mhz} stale={!!stale} />
          }
        />
      ) : (
        <p class="empty tall">{sweep ? "Loading the sweep…" : "The analyzer has not given a sweep yet."}</p>
      )}
    </Panel>
  );
}
