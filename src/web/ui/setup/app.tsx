import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { namesAt } from "../../../config/draft.js";
import type { Opened, Surroundings } from "../../setup/contract.js";
import { useAction } from "../data/action.js";
import { useStore } from "../data/store.js";
import { Icon } from "../parts/icon.js";
import { Choice } from "../parts/layout.js";
import { Notice, Problem } from "../parts/marks.js";
import { href, route } from "../shell/router.js";
import { call, useWatched } from "./api.js";
import { Saved, SaveStep } from "./save.js";
import { firstWork, keep, plainMessage, type Setup, SetupContext, useSetup } from "./state.js";
import { nameIn } from "./station.js";
import { keyOf, LAST, type Step, stepOf, STEPS } from "./steps.js";

const PORTS_EVERY_MS = 3000;

function Steps({ step }: { step: Step }): VNode {
  return (
    <nav class="steps" aria-label="Steps">
      <ol>
        {STEPS.map((each, i) => (
          <li key={each.path}>
            <a href={href(each.path)} aria-current={each === step ? "step" : undefined}>
              <b>{i + 1}</b> {each.tab}
            </a>
          </li>
        ))}
      </ol>
    </nav>
  );
}

function WhichTransmitter(): VNode | null {
  const { draft, transmitter, update } = useSetup();
  const options = namesAt(draft, ["transmitters"]).map((id) => ({ id, label: nameIn(draft, id) }));
  if (options.length < 2) return null;
  const chosen = options.find(({ id }) => id === transmitter);
  return (
    <Choice
      label="Transmitter"
      options={options}
      chosen={chosen}
      onChoose={({ id }) => update(() => ({ transmitter: id }))}
    />
  );
}

interface GuideProps {
  opened: Opened;
  around: Surroundings;
  onSaved: (saved: Opened) => void;
}

function Guide({ opened, around, onSaved }: GuideProps): VNode {
  const [work, setWork] = useState(() => firstWork(opened));
  const [insists, setInsists] = useState(false);
  const [path] = useStore(route);
  const place = Math.max(
    0,
    STEPS.findIndex((each) => each.path === path),
  );
  const [step = LAST, next, back] = [STEPS[place], STEPS[place + 1], STEPS[place - 1]];
  const { draft, floors, transmitter } = work;
  const review = useWatched("POST setup/review", { draft }, Infinity);
  const { run, busy, error } = useAction();
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => keep(opened, work), [work]);
  useEffect(() => {
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, [step, step.ofOne && transmitter]);

  const update: Setup["update"] = (change) => setWork((old) => ({ ...old, ...change(old) }));
  const edit: Setup["edit"] = (change) => update((old) => ({ draft: change(old.draft) }));
  const errors = review.data?.errors ?? [];
  const setup = { ...work, ...around, opened, errors, insists, insist: () => setInsists(true), update, edit };

  const goOn = async (): Promise<void> => {
    const found = (await call("POST setup/review", { draft })).errors.filter(
      (each) =>
        !next ||
        (stepOf(each, draft) === step &&
          (!step.ofOne || keyOf(each, draft).startsWith(`transmitters.${transmitter}.`))),
    );
    setInsists(found.length > 0);
    const [first] = found;
    if (first)
      throw new Error(
        next
          ? `Something above needs another look. ${plainMessage(first).replace(/^This is needed.*/, "")}`
          : "Mend what is marked above first.",
      );
    if (!next) {
      onSaved(await call("POST setup/save", { draft, floors, revision: opened.revision }));
      return keep(opened, undefined);
    }
    const ids = namesAt(draft, ["transmitters"]);
    const another = step.ofOne ? ids[ids.indexOf(transmitter) + 1] : undefined;
    update(() => ({ transmitter: another ?? ids[0] }));
    if (!another) location.hash = href(next.path);
  };
  const [triedOn, setTriedOn] = useState<string>();
  const attempt = JSON.stringify([step.path, draft]);
  const press = (): void => {
    setTriedOn(attempt);
    run(goOn);
  };

  return (
    <SetupContext.Provider value={setup}>
      <Steps step={step} />
      <main>
        <div class="intro">
          <h1 ref={heading} tabIndex={-1}>
            {step.title}
          </h1>
          <p>{step.about}</p>
        </div>
        {step.ofOne && <WhichTransmitter />}
        {step.ofOne && around.isRunning && (
          <Notice tone="none">maskwatch is running, and is using the devices. Stop it to try them from here.</Notice>
        )}
        {step.component ? (
          <step.component key={step.ofOne ? step.path + transmitter : step.path} />
        ) : (
          <SaveStep review={review.data} />
        )}
        <Problem error={review.error ?? (triedOn === attempt ? error : undefined)} />
        <div class="onward">
          {back && (
            <a class="button" href={href(back.path)}>
              Back
            </a>
          )}
          <button class="primary" aria-busy={busy} onClick={press}>
            {next ? "Continue" : "Save"}
          </button>
        </div>
      </main>
    </SetupContext.Provider>
  );
}

export function App(): VNode {
  const { data: opened, error } = useWatched("GET setup", undefined, Infinity);
  const [saved, setSaved] = useState<Opened>();
  const watched = useWatched("GET setup/surroundings", !saved && !!opened && undefined, PORTS_EVERY_MS).data;
  const around = useRef<Surroundings>({ ports: [], isRunning: false });
  around.current = watched ?? around.current;
  return (
    <>
      <header class="top">
        <span class="brand">
          <Icon name="logo" />
          maskwatch setup
        </span>
      </header>
      <div class="guide">
        {opened && !saved ? (
          <Guide opened={opened} around={around.current} onSaved={setSaved} />
        ) : (
          <main class="alone">
            {saved ? (
              <Saved opened={saved} isRunning={around.current.isRunning} />
            ) : (
              <h1>{error ? "Setup cannot open" : "Opening…"}</h1>
            )}
            <Problem error={error} />
          </main>
        )}
      </div>
    </>
  );
}
