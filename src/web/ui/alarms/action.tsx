import type { ComponentChildren, TargetedSubmitEvent, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { MOST_NOTE_LENGTH } from "../../api/limits.js";
import { session } from "../data/api.js";
import { useAction } from "../data/action.js";
import { actor, typedName, useBarrier } from "../data/operator.js";
import { useStore } from "../data/store.js";
import { Field, textOf } from "../parts/layout.js";
import { Problem } from "../parts/marks.js";

type Who = ReturnType<typeof actor>;

const DURATIONS = ["15 minutes", "1 hour", "2 hours", "4 hours", "8 hours", "1 day", "7 days", "30 days"];

/** What goes on the record with an action. A login already says who. */
export function RecordFields({ onNote }: { onNote?: (note: string) => void }): VNode {
  const name = useStore(typedName);
  return (
    <>
      {!session.value?.loginRequired && (
        <Field label="Your name">
          <input value={name} maxLength={64} onInput={(event) => typedName.set(event.currentTarget.value)} />
        </Field>
      )}
      <Field label="Note (optional)">
        <input name="note" maxLength={MOST_NOTE_LENGTH} onInput={(event) => onNote?.(event.currentTarget.value)} />
      </Field>
    </>
  );
}

interface ButtonProps {
  label: string;
  primary?: boolean;
  act: () => Promise<unknown>;
}

/** An operator's action that takes one press. */
export function ActionButton({ label, primary, act }: ButtonProps): VNode {
  const { run, busy, error } = useAction();
  const barrier = useBarrier();
  return (
    <>
      <button
        class={primary ? "primary" : undefined}
        disabled={!!barrier}
        title={barrier}
        aria-busy={busy}
        onClick={() => run(act)}
      >
        {label}
      </button>
      <Problem error={error} />
    </>
  );
}

interface DialogProps {
  label: string;
  title: string;
  explanation: string;
  confirm: string;
  children: ComponentChildren;
  act: (who: Who, form: FormData) => Promise<unknown>;
}

function Dialog({ title, explanation, confirm, children, act, onClose }: DialogProps & { onClose: () => void }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const { run, busy, error } = useAction();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const submit = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    run(async () => {
      await act(actor(textOf(form, "note")), form);
      dialog.current?.close();
    });
  };
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        <p>{explanation}</p>
        {children}
        <RecordFields />
        <Problem error={error} />
        <div class="tools">
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button class="primary" aria-busy={busy}>
            {confirm}
          </button>
        </div>
      </form>
    </dialog>
  );
}

/** An operator's action that first asks for the fields in `children`. */
export function DialogButton(props: DialogProps): VNode {
  const [open, setOpen] = useState(false);
  const barrier = useBarrier();
  return (
    <>
      <button disabled={!!barrier} title={barrier} onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {open && <Dialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

type HoldProps = Omit<DialogProps, "act" | "children"> & { act: (body: Who & { for: string }) => Promise<unknown> };

/** An action that silences pages, and so first asks for how long. */
export function HoldButton({ act, ...words }: HoldProps): VNode {
  return (
    <DialogButton {...words} act={(who, form) => act({ ...who, for: textOf(form, "for") })}>
      <Field label="For how long">
        <select name="for">
          {DURATIONS.map((duration) => (
            <option key={duration} selected={duration === "1 hour"}>
              {duration}
            </option>
          ))}
        </select>
      </Field>
    </DialogButton>
  );
}
