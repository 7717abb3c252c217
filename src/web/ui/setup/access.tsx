import type { TargetedSubmitEvent, VNode } from "preact";
import { labelOf } from "../../../base/labels.js";
import { namesAt, textAt, withValue, withValues } from "../../../config/draft.js";
import { useAction } from "../data/action.js";
import { textOf } from "../parts/layout.js";
import { Badge, Problem } from "../parts/marks.js";
import { call } from "./api.js";
import { Card, Frame, Radios, Text } from "./fields.js";
import { useSetup } from "./state.js";

const USUAL_PORT = "9794";
const REACH = [
  ["here", "Only from this computer", "Or through an SSH tunnel. No login is needed."],
  [
    "elsewhere",
    "From phones and other computers",
    "With a login. The link in a page then opens on a phone that can reach this computer.",
  ],
] as const;
const USERS = ["http", "users"];

function Logins({ isNeeded }: { isNeeded: boolean }): VNode {
  const { draft, edit, insists } = useSetup();
  const { run, busy, error } = useAction();
  const names = namesAt(draft, USERS);
  const add = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = event.currentTarget;
    const [name = "", password = "", role] = ["user", "password", "role"].map((key) => textOf(new FormData(form), key));
    run(async () => {
      const { hash: passwordHash } = await call("POST setup/password", { password });
      edit((now) => withValue(now, [...USERS, name], { role, passwordHash }));
      form.reset();
    });
  };
  return (
    <Card
      title="Logins"
      about="Without TLS, a password can be read on its way. Keep the dashboard on a network that you trust, or a VPN."
    >
      {names.length > 0 && (
        <ul class="logins">
          {names.map((name) => (
            <li key={name}>
              <Badge tone="fine" label={name} />
              <span>{labelOf(textAt(draft, [...USERS, name, "role"]) || "viewer")}</span>
              <button
                aria-label={`Remove ${name}`}
                onClick={() => edit((now) => withValue(now, [...USERS, name], undefined))}
              >
                Remove
              </button>
            </li>
          ))}
        </ul>
      )}
      <form class="entries" onSubmit={add}>
        <Frame
          label="User name"
          hint="Letters and digits, with no spaces."
          control={(marks) => (
            <input
              {...marks}
              name="user"
              required
              pattern="[A-Za-z0-9][\w.\-]{0,63}"
              autoComplete="off"
              autoCapitalize="none"
            />
          )}
        />
        <Frame
          label="Password"
          hint="8 characters or more."
          control={(marks) => (
            <input {...marks} name="password" type="password" required minLength={8} autoComplete="new-password" />
          )}
        />
        <Frame
          label="They may"
          control={(marks) => (
            <select {...marks} name="role">
              <option value="operator">Look, and answer alarms</option>
              <option value="viewer">Only look</option>
            </select>
          )}
        />
        <div class="tools wide">
          <button class={names.length ? undefined : "primary"} aria-busy={busy}>
            Add this login
          </button>
        </div>
      </form>
      <Problem
        error={
          error ?? (isNeeded && insists && !names.length ? "Add a login, or anyone could silence an alarm." : undefined)
        }
      />
    </Card>
  );
}

export function AccessStep(): VNode {
  const { draft, edit, opened } = useSetup();
  const isShared = !/^(|localhost|127\..*|\[?::1\]?)$/i.test(textAt(draft, ["http", "host"]));
  const urlAt = (port: string): string => `http://${opened.address}:${port || USUAL_PORT}`;
  const port = textAt(draft, ["http", "port"]);
  // An address of the engineer's own is left alone.
  const isOurs = ["", urlAt(port)].includes(textAt(draft, ["http", "publicUrl"]));
  const set = (keys: Record<string, string | undefined>, shared: boolean, newPort: string): void => {
    const link = isOurs && { publicUrl: shared ? urlAt(newPort) : undefined };
    edit((now) => withValues(now, ["http"], { ...keys, ...link }));
  };
  return (
    <>
      <Card title="The dashboard">
        <Radios
          legend="Where will it be opened?"
          value={isShared ? "elsewhere" : "here"}
          options={REACH}
          onChoose={(reach) => set({ host: reach === "here" ? undefined : "0.0.0.0" }, reach !== "here", port)}
        />
        <div class="entries">
          <Text
            label="Port"
            path={["http", "port"]}
            placeholder={USUAL_PORT}
            numeric
            optional
            onText={(typed) => set({ port: typed.trim() || undefined }, isShared, typed.trim())}
          />
          {isShared && <Text label="Its address, for the link in a page" path={["http", "publicUrl"]} />}
        </div>
      </Card>
      {(isShared || namesAt(draft, USERS).length > 0) && <Logins isNeeded={isShared} />}
    </>
  );
}
