/** Markup in which text stays text: whatever goes into a template is escaped, unless a template made it. */
class Markup {
  constructor(readonly text: string) {}
}

export type Html = Markup;
export type Content = Html | string | number | false | null | undefined | readonly Content[];

/** Control characters, and the marks that would turn the text around them backwards. */
const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return "";
  if (typeof content === "object") return content.map(textOf).join("");
  return String(content)
    .replace(UNPRINTABLE, " ")
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Markup(parts.map((part, i) => part + textOf(values[i])).join(""));
}

/** A quoted CSS string that nothing in the text can end. */
export function cssString(text: string): Html {
  const escaped = text.replace(
    /[^\w .,-]/gu,
    (mark) => `\\${(mark.codePointAt(0) ?? 0).toString(16).padStart(6, "0")} `,
  );
  return new Markup(`"${escaped}"`);
}

/** A label and its value. With no value, it is a line to fill in by hand. */
export type Fact = readonly [label: string, value?: Content];

export function facts(list: readonly (Fact | false | undefined)[]): Html {
  const rows = list.map((fact) => {
    if (!fact) return undefined;
    const [label, value] = fact;
    return markup`<div><dt>${label}</dt>${value === undefined ? markup`<dd class="blank"></dd>` : markup`<dd>${value}</dd>`}</div>`;
  });
  return markup`<dl>${rows}</dl>`;
}

export function list(items: readonly Content[]): Html {
  return markup`<ul>${items.map((item) => item && markup`<li>${item}</li>`)}</ul>`;
}

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => Content;
  /** `words` wrap, and `label` does not. Any other column holds figures. */
  kind?: "words" | "label";
}

export function table<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  { caption, isBad }: { caption?: string; isBad?: (row: Row) => boolean } = {},
): Html {
  const headings = columns.map(({ heading, kind }) => markup`<th class="${kind}">${heading}</th>`);
  const lines = rows.map((row) => {
    const cells = columns.map(({ cell, kind }) => markup`<td class="${kind}">${cell(row)}</td>`);
    return markup`<tr class="${isBad?.(row) && "bad"}">${cells}</tr>\n`;
  });
  const title = caption && markup`<caption>${caption}</caption>`;
  return markup`<table>${title}<thead><tr>${headings}</tr></thead><tbody>${lines}</tbody></table>`;
}

/** `whole` keeps it on one page. */
export function section(heading: string, content: Content, style?: "whole" | "new-page"): Html {
  return markup`<section class="${style}"><h2>${heading}</h2>${content}</section>\n`;
}
