import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatHz, withMinus } from "../../../base/format.js";
import { parseHz } from "../../../base/quantities.js";
import { textAt, valueAt, withValue, withValues } from "../../../config/draft.js";
import type { AnalyzerLook } from "../../setup/contract.js";
import { fieldValue } from "../../setup/notifiers.js";
import { ANALYZER_KINDS, analyzerPath, SOLE_SIGNAL_QUESTION, USUAL_PORTS, withAnalyzer } from "../../setup/plan.js";
import { useAction } from "../data/action.js";
import type { Tone } from "../parts/condition.js";
import { Badge, Problem } from "../parts/marks.js";
import { Spectrum, VerdictLine } from "../spectrum/spectrum.js";
import { call, useWatched } from "./api.js";
import { ConnectButton, Connection, useLine } from "./connection.js";
import { Card, Menu, Radios, Text } from "./fields.js";
import { useSetup } from "./state.js";

const EVERY_MS = 2000;
const SOLE = [
  ["true", "Yes", "The coupler is on this transmitter's own line, ahead of any combiner."],
  [
    "false",
    "No, or not sure",
    "Other stations may be in it, so a miss that could be theirs is not called a violation.",
  ],
] as const;

/** Advice names the config's keys, for which this page has fields. */
const inSetupWords = (advice: string): string =>
  advice
    .replace(/ \([^()]*excludeChannels[^()]*\)/, " under “More settings”")
    .replace(/ \([^()]*soleSignal[^()]*\)/, " above")
    .replace("analyzer.attenuation", "the attenuation")
    .replace(/Run maskwatch calibrate( again)?/, "Measure it again");

/** Where the cable is, while the floor is measured. */
type Stage = "live" | "terminate" | "reconnect";

function Task({ title, tone, children }: { title: string; tone: Tone; children: VNode | VNode[] }): VNode {
  return (
    <li>
      <h3>
        <Badge tone={tone} label={title} />
      </h3>
      <div>{children}</div>
    </li>
  );
}

function useAnalyzerKeys(): [(key: string) => string, (keys: Record<string, string | undefined>) => void] {
  const { draft, transmitter, edit } = useSetup();
  const path = analyzerPath(transmitter);
  return [(key) => textAt(draft, [...path, key]), (keys) => edit((now) => withValues(now, path, keys))];
}

function Level({ look: { level } }: { look: AnalyzerLook }): VNode {
  const [, set] = useAnalyzerKeys();
  const better = level?.attenuationDb;
  // A floor holds only for the attenuation at which it was read.
  const use = (): void => set({ attenuation: `${better} dB`, noiseFloor: undefined });
  return (
    <Task title="Level" tone={level ? (level.isGood ? "fine" : "warning") : "unknown"}>
      <p>{level?.message ?? "It cannot be judged from this sweep."}</p>
      <>{better !== undefined && <button onClick={use}>Use {better} dB of attenuation</button>}</>
    </Task>
  );
}

function Floor({ look, stage, setStage }: { look: AnalyzerLook; stage: Stage; setStage: (to: Stage) => void }): VNode {
  const { draft, transmitter, update } = useSetup();
  const { run, busy, error } = useAction();
  const { floor } = look.plot.assessment;
  const { attenuationDb, unit } = look.plot.settings;
  const measure = async (): Promise<void> => {
    const path = analyzerPath(transmitter);
    // With no signal, an automatic attenuator would move.
    const held =
      valueAt(draft, [...path, "attenuation"]) ?? (attenuationDb === null ? undefined : `${attenuationDb} dB`);
    const keys = { attenuation: held, noiseFloor: undefined };
    const measured = await call("POST setup/floor", { draft: withValues(draft, path, keys), transmitter });
    update((work) => ({
      draft: withValues(work.draft, path, keys),
      floors: { ...work.floors, [transmitter]: measured },
    }));
    setStage("reconnect");
  };
  const said = {
    live: floor?.known
      ? `Measured: ${withMinus(floor.levelDb.toFixed(1))} ${unit ?? "dB"}. It is taken out of each sweep.`
      : "Not measured at this setting. It lets the analyzer's own noise be told from the transmitter's. You need a 50 Ω load.",
    terminate: "Take the sample cable off the analyzer's input, and put a 50 Ω load in its place.",
    reconnect: "The floor is measured. Put the sample cable back.",
  };
  return (
    <Task title="Noise floor" tone={stage === "live" && floor?.known ? "fine" : "unknown"}>
      <p role="status">{busy ? "Measuring…" : said[stage]}</p>
      <div class="tools">
        <button
          class={stage === "live" ? undefined : "primary"}
          aria-busy={busy}
          onClick={() => (stage === "terminate" ? run(measure) : setStage(stage === "live" ? "terminate" : "live"))}
        >
          {
            {
              live: floor?.known ? "Measure it again" : "Measure the noise floor",
              terminate: "The load is on",
              reconnect: "The cable is back",
            }[stage]
          }
        </button>
        {stage === "terminate" && <button onClick={() => setStage("live")}>Cancel</button>}
      </div>
      <Problem
        error={
          stage === "terminate" ? error?.replace(/^\S+: (.)/, (_, first: string) => first.toUpperCase()) : undefined
        }
      />
    </Task>
  );
}

function Reach({ look: { toHz, whole } }: { look: AnalyzerLook }): VNode {
  const [key, set] = useAnalyzerKeys();
  const acceptedHz = parseHz(key("verifyTo")) ?? Infinity;
  const isAccepted = !whole && toHz >= acceptedHz;
  const part = `It can verify the mask to ${formatHz(toHz)} from each channel edge, and no further.`;
  const said = whole
    ? "It can verify the whole mask."
    : toHz === 0
      ? "It can verify none of the mask as things are. The notes under the trace say why."
      : isAccepted
        ? `Accepted to ${formatHz(acceptedHz)} from each edge. The dashboard will say that the shoulders pass, and not the whole mask. Any violation that it can see is still an alarm.`
        : `${part} Until you accept that, a warning will say that the mask is unverified.`;
  return (
    <Task title="Reach" tone={whole || isAccepted ? "fine" : "warning"}>
      <p>{said}</p>
      <>
        {!whole && !isAccepted && toHz > 0 && (
          <button onClick={() => set({ verifyTo: `${toHz / 1e6}MHz` })}>Accept {formatHz(toHz)}</button>
        )}
      </>
    </Task>
  );
}

function Live({ kind }: { kind: string }): VNode {
  const { draft, transmitter, floors } = useSetup();
  const line = useLine(analyzerPath(transmitter));
  const [stage, setStage] = useState<Stage>("live");
  const [held, hold] = useState<AnalyzerLook>();
  const body = line.isOpen && stage === "live" && { draft, transmitter, floor: floors[transmitter] };
  const { data, error } = useWatched("POST setup/sweep", body, EVERY_MS);
  const look = line.isOpen && !error ? (data ?? held) : undefined;
  const moveTo = (next: Stage): void => {
    hold(look);
    setStage(next);
  };
  const waiting = kind === "file" ? "Save a trace into the folder now…" : "Sweeping…";
  return (
    <Card title="The live trace">
      <ConnectButton line={line} waiting={stage === "live" ? !data && waiting : "Paused"} error={error} />
      {look && (
        <>
          {data && <VerdictLine plot={look.plot} />}
          <Spectrum plot={look.plot} worded={inSetupWords} stale={data ? undefined : "Not live"} />
          <ul class="tasks">
            <Level look={look} />
            <Floor look={look} stage={stage} setStage={moveTo} />
            {data && <Reach look={look} />}
          </ul>
        </>
      )}
    </Card>
  );
}

export function AnalyzerStep(): VNode {
  const { transmitter, edit, update } = useSetup();
  const [key, set] = useAnalyzerKeys();
  const path = analyzerPath(transmitter);
  const kind = key("driver");
  const choose = (chosen: string): void =>
    update(({ draft, floors }) => ({
      draft: withAnalyzer(draft, transmitter, chosen || undefined),
      floors: Object.fromEntries(Object.entries(floors).filter(([id]) => id !== transmitter)),
    }));
  const neighbours = [...path, "excludeChannels"];
  return (
    <>
      <Card
        title="The instrument"
        about="Take its sample from a coupler after the mask filter, through a pad if need be."
      >
        <div class="entries">
          <Menu
            label="Analyzer"
            value={kind}
            options={[["", "None"], ...ANALYZER_KINDS.map(({ name, label }) => [name, label] as const)]}
            onChoose={choose}
            hint={!kind && "With none, the mask is not watched."}
          />
          {kind === "file" && <Text label="Folder" path={[...path, "folder"]} placeholder="/srv/traces" />}
          {kind && kind !== "file" && (
            <Connection
              device={path}
              usualPort={USUAL_PORTS.analyzer}
              baud={ANALYZER_KINDS.find(({ name }) => name === kind)?.baud}
            />
          )}
        </div>
        {kind && (
          <>
            <Radios
              legend={SOLE_SIGNAL_QUESTION}
              value={String(/^(true|yes|on)$/i.test(key("soleSignal")))}
              options={SOLE}
              onChoose={(sole) => set({ soleSignal: sole === "true" ? sole : undefined })}
            />
            <details class="more">
              <summary>More settings</summary>
              <div class="entries">
                <Text
                  label="Attenuation"
                  path={[...path, "attenuation"]}
                  placeholder="Automatic"
                  optional
                  onText={(typed) => set({ attenuation: typed.trim() || undefined, noiseFloor: undefined })}
                />
                <Text
                  label="Neighbouring channels in the sample"
                  path={neighbours}
                  optional
                  hint="Such as 26, 28. The mask is not judged in them."
                  onText={(typed) => edit((now) => withValue(now, neighbours, fieldValue({ list: true }, typed)))}
                />
              </div>
            </details>
          </>
        )}
      </Card>
      {kind && <Live key={kind} kind={kind} />}
    </>
  );
}
