import type { ComponentChildren, VNode } from "preact";
import { Icon } from "./icon.js";

interface PanelProps {
  title: string;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Panel({ title, tools, children }: PanelProps): VNode {
  return (
    <section class="panel" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools && <div class="tools">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

interface ChoiceProps<T> {
  label: string;
  options: readonly T[];
  chosen: T | undefined;
  onChoose: (option: T) => void;
}

/** A row of buttons of which at most one is down. */
export function Choice<T extends { label: string }>({ label, options, chosen, onChoose }: ChoiceProps<T>): VNode {
  return (
    <div class="choice" role="group" aria-label={label}>
      {options.map((option) => (
        <button key={option.label} aria-pressed={option.label === chosen?.label} onClick={() => onChoose(option)}>
          {option.label}
        </button>
      ))}
    </div>
  );
}

export interface Column<T> {
  heading: string;
  cell: (row: T) => ComponentChildren;
  /** `number` is set right; `prose` takes the spare width. */
  kind?: "number" | "prose";
}

interface TableProps<T> {
  label: string;
  columns: readonly Column<T>[];
  rows: readonly T[];
  /** Stays a grid on a phone, where other tables turn into a card a row. */
  dense?: boolean;
}

export function Table<T>({ label, columns, rows, dense }: TableProps<T>): VNode {
  return (
    <div class={`table ${dense ? "dense" : "cards"}`} role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map(({ heading, kind }) => (
              <th key={heading} scope="col" class={kind}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {columns.map(({ heading, kind, cell }) => (
                <td key={heading} class={kind} data-heading={heading}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Field({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

/** A form's text field, or "" where it has none of that name. */
export function textOf(form: FormData, name: string): string {
  const value = form.get(name);
  return typeof value === "string" ? value : "";
}

export function Missing({ what }: { what: string }): VNode {
  return (
    <div class="empty">
      <h1>Not found</h1>
      <p>
        There is no {what}. <a href="#/">Go to the overview.</a>
      </p>
    </div>
  );
}

export function CsvLink({ href }: { href: string }): VNode {
  return (
    <a class="button" download href={href}>
      <Icon name="download" />
      Export CSV
    </a>
  );
}
