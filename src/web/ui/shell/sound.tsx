import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { preference, Store, useStore } from "../data/store.js";
import type { Tone } from "../parts/condition.js";
import { Icon } from "../parts/icon.js";

const REPEAT_MS = 8000;
const NOTE_S = 0.22;
const CRITICAL_HZ = [988, 740, 988, 740];
const WARNING_HZ = [660, 660];

const wanted = preference("sound");
/** A browser keeps a newly loaded page silent until it is touched. */
const allowed = new Store(false);
let audio: AudioContext | undefined;

function wake(): AudioContext {
  const context = (audio ??= new AudioContext());
  context.onstatechange = () => allowed.set(context.state === "running");
  allowed.set(context.state === "running");
  if (!allowed.value) void context.resume();
  return context;
}

function play(notesHz: readonly number[]): void {
  const context = wake();
  notesHz.forEach((frequency, index) => {
    const start = context.currentTime + index * NOTE_S;
    const note = new OscillatorNode(context, { frequency, type: "triangle" });
    const volume = new GainNode(context, { gain: 0 });
    volume.gain.setTargetAtTime(0.4, start, 0.005).setTargetAtTime(0, start + NOTE_S / 2, 0.02);
    note.connect(volume).connect(context.destination);
    note.start(start);
    note.stop(start + NOTE_S);
  });
}

/** Sounds for as long as something is `calling`. */
export function SoundButton({ calling }: { calling: Tone | undefined }): VNode {
  const on = useStore(wanted) === "on";
  const audible = useStore(allowed) && on;

  useEffect(() => {
    if (!on) return;
    const listening = new AbortController();
    for (const type of ["click", "keydown"]) addEventListener(type, wake, { signal: listening.signal });
    wake();
    return () => listening.abort();
  }, [on]);
  useEffect(() => {
    if (!audible || !calling) return;
    const sound = (): void => play(calling === "critical" ? CRITICAL_HZ : WARNING_HZ);
    const timer = setInterval(sound, REPEAT_MS);
    sound();
    return () => clearInterval(timer);
  }, [audible, calling]);

  const press = (): void => {
    wanted.set(audible ? "" : "on");
    // One note shows that the speaker works.
    if (!audible) play(WARNING_HZ.slice(1));
  };
  if (on && !audible) {
    return (
      <button class="warning blocked" onClick={press}>
        <Icon name="muted" />
        Allow sound
      </button>
    );
  }
  return (
    <button
      class="plain"
      aria-label="Alarm sound"
      title={`Alarm sound is ${on ? "on" : "off"}`}
      aria-pressed={on}
      onClick={press}
    >
      <Icon name={on ? "sound" : "muted"} />
    </button>
  );
}
