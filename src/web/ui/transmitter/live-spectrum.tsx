import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { TransmitterStatus } from "../../api/contract.js";
import { call } from "../data/api.js";
import { useAction } from "../data/action.js";
import { useApi } from "../data/hooks.js";

import { actor, useBarrier } from "../data/operator.js";
import { Panel } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";
import { Time } from "../parts/time.js";
import { ageText } from "../parts/words.js";
import { Spectrum } from "../spectrum/spectrum.js";
import { Waterfall } from "../spectrum/waterfall.js";
import type { Sweeps } from "./sweeps.js";

export function LiveSpectrum({ status, plot, sweeps, error }: Sweeps & { status: TransmitterStatus }): VNode {
  const { id: transmitter, sweep, devices } = status;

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
  const remove = (): void => {
    if (!confirm("Remove the saved reference?")) return;
    saving.run(async () => {
      await call("POST transmitters/:transmitter/reference/remove", { transmitter });
      setSaves(saves + 1);
    });
  };
  const tools = (
    <>
      {reference && (
        <button class="switch" aria-pressed={comparing} onClick={() => setComparing(!comparing)}>
          Show reference
        </button>
      )}

      <button disabled={!!barrier || !!stale || plot?.scale !== "mask"} title={barrier} onClick={save}>
        Save as reference
      </button>
    </>
  );
  return (
    <Panel title="Spectrum" tools={tools}>
      <Problem error={saving.error ?? error} />

      {plot ? (
        <Spectrum
          plot={plot}
          stale={stale}
          compared={reference && comparing ? reference : undefined}
          below={(mhz) =>
            sweeps && <Waterfall sweeps={sweeps} plot={plot} everyMs={everyMs} mhz={mhz} stale={!!stale} />
          }
        />
      ) : (
        <p class="empty tall">{sweep ? "Loading the sweep…" : "The analyzer has not given a sweep yet."}</p>
      )}
      {reference && comparing && (
        <div class="tools fine-print">
          <span>
            The reference was swept at <Time at={reference.time} dated /> and saved by {reference.savedBy}.
          </span>
          <button disabled={!!barrier} title={barrier} onClick={remove}>
            Remove reference
          </button>
        </div>
      )}
    </Panel>
  );
}
