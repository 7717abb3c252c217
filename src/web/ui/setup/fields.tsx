/** Fields that are each bound to one value of the draft. */
import type { ComponentChildren, VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { type Path, textAt, withValue } from "../../../config/draft.js";
import { fold } from "../../../base/spelling.js";
import { Icon } from "../parts/icon.js";
import { isAt, plainMessage, useSetup } from "./state.js";

interface FrameProps {
  label: string;
  hint?: ComponentChildren;
  optional?: boolean;
  error?: string;
  wide?: boolean;
  control: (marks: { id: string; "aria-describedby": string; "aria-invalid": boolean }) => VNode;
}

export function Frame({ label, hint, optional, error, wide, control }: FrameProps): VNode {
  const id = useId();
  return (
    <div class={wide ? "entry wide" : "entry"}>
      <label for={id}>
        {label}
        {optional && <span> (optional)</span>}
      </label>
      {control({ id, "aria-describedby": `${id}-about`, "aria-invalid": !!error })}
      <p id={`${id}-about`} class={error ? "about critical" : "about"}>
        {error && <Icon name="critical" />}
        {error ?? hint}
      </p>
    </div>
  );
}

interface BoundProps extends Omit<FrameProps, "control" | "error"> {
  path: Path;
  /** Where its error is told, if that is not at `path`. */
  errorAt?: Path;
  /** Takes the place of the plain write. */
  onText?: (text: string) => void;
}

function useBound({ path, errorAt = path, onText }: BoundProps, isLeft: boolean) {
  const { draft, errors, insists, edit } = useSetup();
  const found = errors.find((each) => isAt(each, errorAt));
  const text = textAt(draft, path);
  const write = onText ?? ((typed: string) => edit((now) => withValue(now, path, typed.trim() || undefined)));
  return { text, write, error: found && (insists || (isLeft && text)) ? plainMessage(found) : undefined };
}

interface TextProps extends BoundProps {
  placeholder?: string;
  secret?: "hidden" | "shown";
  list?: boolean;
  numeric?: boolean;
}

export function Text(props: TextProps): VNode {
  // While it has the focus it shows what was typed, and not what was made of that.
  const [typed, setTyped] = useState<string>();
  const { text, write, error } = useBound(props, typed === undefined);
  const isKept = props.secret && /^\$\{\w+\}$/.test(text);
  return (
    <Frame
      {...props}
      error={error}
      control={(marks) => (
        <input
          {...marks}
          {...(props.secret === "hidden" ? { type: "password" } : { type: "text" })}
          value={typed ?? (isKept ? "" : text)}
          placeholder={isKept ? "Saved. Type here to replace it." : props.placeholder}
          inputMode={props.numeric ? "numeric" : undefined}
          autoComplete="off"
          autoCapitalize="none"
          spellcheck={false}
          onInput={({ currentTarget: { value } }) => {
            setTyped(value);
            write(value);
          }}
          onBlur={() => setTyped(undefined)}
        />
      )}
    />
  );
}

export type Options = readonly (readonly [value: string, label: string])[];

interface MenuProps extends Omit<FrameProps, "control"> {
  value: string;
  options: Options;
  onChoose: (value: string) => void;
}

/** A value that is none of the options is offered too, so that it is never lost or shown as another. */
export function Menu({ value, options, onChoose, ...frame }: MenuProps): VNode {
  const chosen = options.find(([each]) => each === value) ?? options.find(([each]) => fold(each) === fold(value));
  const all = chosen ? options : [[value, value || "Choose…"] as const, ...options];
  return (
    <Frame
      {...frame}
      control={(marks) => (
        <select {...marks} value={chosen?.[0] ?? value} onChange={(event) => onChoose(event.currentTarget.value)}>
          {all.map(([each, label]) => (
            <option key={each} value={each}>
              {label}
            </option>
          ))}
        </select>
      )}
    />
  );
}

export function Select(props: BoundProps & { options: Options; usual?: string }): VNode {
  const { text, write, error } = useBound(props, true);
  return (
    <Menu
      {...props}
      value={text || (props.usual ?? "")}
      error={error && !text ? "Choose one." : error}
      onChoose={write}
    />
  );
}

interface RadiosProps {
  legend: string;
  value: string;
  options: readonly (readonly [value: string, label: string, about: string])[];
  onChoose: (value: string) => void;
}

export function Radios({ legend, value, options, onChoose }: RadiosProps): VNode {
  const name = useId();
  return (
    <fieldset class="radios">
      <legend>{legend}</legend>
      {options.map(([each, label, about]) => (
        <label key={each}>
          <input type="radio" name={name} checked={each === value} onChange={() => onChoose(each)} />
          <strong>{label}</strong>
          <span>{about}</span>
        </label>
      ))}
    </fieldset>
  );
}

interface CardProps {
  title: string;
  about?: ComponentChildren;
  onRemove?: () => void;
  children?: ComponentChildren;
}

export function Card({ title, about, onRemove, children }: CardProps): VNode {
  return (
    <section class="panel card" aria-label={title}>
      <div class="card-head">
        <h2>{title}</h2>
        {onRemove && (
          <button aria-label={`Remove ${title}`} onClick={onRemove}>
            Remove
          </button>
        )}
        {about && <p>{about}</p>}
      </div>
      {children}
    </section>
  );
}
