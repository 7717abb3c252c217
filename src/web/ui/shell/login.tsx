import type { TargetedSubmitEvent, VNode } from "preact";
import { call, session } from "../data/api.js";
import { useAction } from "../data/action.js";
import { Icon } from "../parts/icon.js";
import { Field, textOf } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";

export function Login(): VNode {
  const { run, busy, error } = useAction();
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const body = { user: textOf(form, "user").trim(), password: textOf(form, "password") };
    run(async () => session.set(await call("POST login", { body })));
  };
  return (
    <main class="login">
      <form class="panel" onSubmit={submit}>
        <h1 class="brand">
          <Icon name="logo" />
          maskwatch
        </h1>
        <p>Nothing is shown or sounded until you log in.</p>
        <Field label="User">
          <input name="user" required autoFocus autoComplete="username" autoCapitalize="none" spellcheck={false} />
        </Field>
        <Field label="Password">
          <input name="password" type="password" required autoComplete="current-password" />
        </Field>
        <Problem error={error} />
        <button class="primary" aria-busy={busy}>
          Log in
        </button>
      </form>
    </main>
  );
}
