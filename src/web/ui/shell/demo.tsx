import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { call } from "../data/api.js";
import { useAction } from "../data/action.js";
import { useApi, useTick } from "../data/hooks.js";
import { useBarrier } from "../data/operator.js";
import { Problem } from "../parts/marks.js";

/** The tour and other browsers move the switches too. */
const REFRESH_MS = 2000;

export function DemoBar(): VNode {
  const [changes, setChanges] = useState(0);
  const { data } = useApi("GET demo/faults", {}, useTick(REFRESH_MS) + changes);
  const { run, error } = useAction();
  const barrier = useBarrier();
  const set = (name: string, on: boolean): void =>
    run(async () => {
      await call("POST demo/faults/:name", { name, body: { on } });
      setChanges((count) => count + 1);
    });
  return (
    <aside class="demo" aria-label="Simulated faults">
      <div>
        <span>Simulated faults</span>
        {data?.faults.map(({ name, label, on }) => (
          <button key={name} class="switch" aria-pressed={on} disabled={!!barrier} onClick={() => set(name, !on)}>
            {label}
          </button>
        ))}
      </div>
      <Problem error={error} />
    </aside>
  );
}
