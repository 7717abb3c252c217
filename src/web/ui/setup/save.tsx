import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { listOf } from "../../../base/format.js";
import { labelOf } from "../../../base/labels.js";
import { namesAt, textAt, valueAt, withValue } from "../../../config/draft.js";
import type { Finding, Opened, Review } from "../../setup/contract.js";
import { notifierKind } from "../../setup/notifiers.js";
import { ANALYZER_KINDS, analyzerPath, meterPath } from "../../setup/plan.js";
import { useAction } from "../data/action.js";
import { Icon } from "../parts/icon.js";
import { Fact, Notice, Problem } from "../parts/marks.js";
import { href } from "../shell/router.js";
import { call } from "./api.js";
import { Card } from "./fields.js";
import { plainMessage, useSetup } from "./state.js";
import { nameIn } from "./station.js";
import { LAST, stepOf } from "./steps.js";

const keyText = (path: string[]): string =>
  path.map((part) => labelOf(part.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`))).join(" › ");

function Summary(): VNode {
  const { draft, opened, floors } = useSetup();
  const text = (...path: string[]): string => textAt(draft, path);
  const devicesOf = (id: string): string[] => [
    ...namesAt(draft, ["transmitters", id, "meters"]).map((name) => {
      const given = text(...meterPath(id, name), "profile") || text(...meterPath(id, name), "driver");
      return opened.meterKinds.find((kind) => kind.name === given && kind.name !== "modbus")?.label ?? labelOf(given);
    }),
    ...ANALYZER_KINDS.filter(({ name }) => name === text(...analyzerPath(id), "driver")).map(
      ({ label }) => label.replace(/:.*/, "") + (floors[id] ? ", with its noise floor measured" : ""),
    ),
  ];
  const ways = namesAt(draft, ["notify"]).map((name) => notifierKind(text("notify", name, "type"))?.label ?? name);
  const users = namesAt(draft, ["http", "users"]);
  return (
    <dl class="summary">
      <Fact label="Site">{text("site", "name") || text("site", "id")}</Fact>
      {namesAt(draft, ["transmitters"]).map((id) => (
        <Fact key={id} label={nameIn(draft, id)}>
          <ul>
            <li>
              Channel {text("transmitters", id, "channel")}, {text("transmitters", id, "mask")} mask
              {text("transmitters", id, "licensedPower").replace(/^./, ", $&")}
            </li>
            {devicesOf(id).map((device, i) => (
              <li key={i}>{device}</li>
            ))}
          </ul>
        </Fact>
      ))}
      <Fact label="Paged by">{listOf(ways) || "Nobody is paged"}</Fact>
      <Fact label="Dashboard">{users.length ? `With a login for ${listOf(users)}` : "On this computer only"}</Fact>
    </dl>
  );
}

function Fault({ error }: { error: Finding }): VNode {
  const { draft, edit, insist, opened } = useSetup();
  const step = stepOf(error, draft);
  const path = error.key.split(".");
  const hasField = step !== LAST && !error.message.startsWith("Unknown key");
  // What came with the file may have no field here.
  const value = valueAt(draft, path);
  const isRemovable = value !== undefined && (!hasField || value === valueAt(opened.draft, path));
  return (
    <Notice tone="critical">
      <p>
        <strong>{error.key ? keyText(path.slice(-3)) : `Line ${error.line}`}.</strong> {plainMessage(error)}
      </p>
      <div class="tools">
        {hasField && (
          <a class="button" href={href(step.path)} onClick={insist}>
            Go to {step.tab}
          </a>
        )}
        {isRemovable && (
          <button onClick={() => edit((now) => withValue(now, path, undefined))}>Remove this setting</button>
        )}
      </div>
    </Notice>
  );
}

export function SaveStep({ review }: { review: Review | undefined }): VNode {
  const { draft, opened } = useSetup();
  // That it could be off the air unseen says the same, with no talk of keys.
  const warnings = review?.warnings.filter((warning) => !warning.includes("Nothing watches this"));
  const wordsOf = (warning: string): string => {
    const [, key = "", message = warning] = /:\d+: (?:(\S+): )?(.*)/s.exec(warning) ?? [];
    const id = namesAt(draft, ["transmitters"]).find((each) => `${key}.`.startsWith(`transmitters.${each}.`));
    const within = key.slice(`transmitters.${id ?? ""}.`.length);
    const where = id ? [nameIn(draft, id), within && keyText(within.split("."))] : [keyText(key.split(".").slice(1))];
    return where.filter(Boolean).join(" › ").replace(/.$/, "$&: ") + message.replace(", with `maskwatch setup`", "");
  };
  return (
    <>
      {review?.errors.map((error) => (
        <Fault key={error.key + error.message} error={error} />
      ))}
      {warnings?.map((warning) => (
        <Notice key={warning} tone="warning">
          {wordsOf(warning)}
        </Notice>
      ))}
      <Card
        title="What will be saved"
        about={`In ${opened.file}. Passwords and keys go in a private folder beside it.`}
      >
        <Summary />
        <details class="more">
          <summary>See the file</summary>
          <pre tabIndex={0} role="group" aria-label="The file">
            {review?.text}
          </pre>
        </details>
      </Card>
    </>
  );
}

export function Saved({ opened, isRunning }: { opened: Opened; isRunning: boolean }): VNode {
  const { run, busy, error } = useAction();
  const [ended, setEnded] = useState<{ url: string | null }>();
  const finish = (watch: boolean): void => run(async () => setEnded(await call("POST setup/finish", { watch })));
  const canWatch = !opened.isService && !isRunning;
  const command = opened.isService
    ? "sudo systemctl enable maskwatch && sudo systemctl restart maskwatch"
    : `maskwatch run --config ${opened.file.replace(/.*[^\w./-].*/, "'$&'")}`;
  const next = ended?.url
    ? "It watches until its terminal is closed or stopped. To have it start with the computer, install it as a service. To start it again:"
    : opened.isService
      ? "Start the service with this. It will then also start with the computer:"
      : isRunning
        ? "maskwatch is still running on the old settings. Stop it, and start it again with:"
        : "Start it now, or later with:";
  return (
    <section class="panel card ending">
      <Icon name="fine" />
      <h1>{ended?.url ? "Your station is being watched" : "Saved"}</h1>
      <p>
        {!ended?.url && `The settings are in ${opened.file}. `}
        {next}
      </p>
      <pre>{command}</pre>
      <Problem error={error?.replace(/with http\.port.*/, "under Access.")} />
      <div class="tools">
        {ended?.url && (
          <a class="button primary" href={`${ended.url}/`}>
            Open the dashboard
          </a>
        )}
        {!ended && (
          <>
            {canWatch && (
              <button class="primary" aria-busy={busy} onClick={() => finish(true)}>
                Start watching
              </button>
            )}
            <button class={canWatch ? undefined : "primary"} onClick={() => finish(false)}>
              End setup
            </button>
            <button onClick={() => location.reload()}>Change something</button>
          </>
        )}
        {ended && !ended.url && <p role="status">Setup has ended. You can close this page.</p>}
      </div>
    </section>
  );
}
