/** A fault in the YAML itself, on the line that needs the change. The library often finds it a line early, or far on. */
import { type Document, type LineCounter, type Node, visit, type YAMLError } from "yaml";

export interface SyntaxFault {
  line: number;
  message: string;
}

const TAB = "This line is indented with a tab, which YAML does not allow. Indent with spaces.";
const NO_COLON = 'A key needs a colon and a space after it, as in "channel: 27".';
const QUOTE_IT = 'Put quotes around a value that holds ": ", or give each key its own line.';
const SIGN = "A value cannot start with this sign. Put quotes around it.";
const ADVICE: Record<string, string> = {
  MULTIPLE_DOCS: 'A second document starts here. Remove the "---" line.',
  BAD_DQ_ESCAPE: "A backslash inside double quotes starts an escape. Use single quotes.",
  BAD_SCALAR_START: SIGN,
  BLOCK_IN_FLOW: "Inside { } or [ ], a comma is missing between two items.",
};

/** A line that starts with a key and its colon, or is an item of a list. */
const KEYED = /^ *(?:-(?: |$)|(?:"[^"]*"|'[^']*'|[^#"'{[]*?):(?: |$))/;
const isContent = (line: string): boolean => /^\s*[^\s#]/.test(line);
const lacksColon = (line: string): boolean =>
  /^\s*\w+:[^\s/]/.test(line) || !(KEYED.test(line) || /^\s*[}\]]/.test(line));
const indentOf = (line = ""): number => line.search(/\S/);

class Source {
  private readonly lines: string[];

  constructor(
    readonly text: string,
    private readonly counter: LineCounter,
  ) {
    this.lines = ["", ...text.split("\n")];
  }

  lineAt = (offset: number): number => this.counter.linePos(offset).line;
  textOf = (line: number): string => this.lines[line] ?? "";

  /** The nearest line with something on it, from this one on, up or down. */
  content(line: number, step: 1 | -1): number {
    let at = line;
    while (at > 0 && at < this.lines.length && !isContent(this.textOf(at))) at += step;
    return at;
  }

  /** Of two lines that do not agree, the first is at fault only if it is off the steps that the file goes in. */
  misaligned(line: number): SyntaxFault {
    const indent = indentOf(this.textOf(line));
    let above = this.content(line - 1, -1);
    // Up to the key that this line was meant to stand beside.
    while (indentOf(this.textOf(above)) > indent + 1) above = this.content(above - 1, -1);
    const isOff = (each: number): boolean => indentOf(this.textOf(each)) % 2 === 1;
    const [wrong, other] = isOff(above) && !isOff(line) ? [above, line] : [line, above];
    const message = `This line's indentation does not fit line ${other}'s. Keys of one section start in the same column.`;
    return { line: wrong, message };
  }
}

/** The first quote or bracket that is open where the library gave up. */
function unclosed(document: Document, source: Source, errorAt: number): SyntaxFault | undefined {
  let fault: SyntaxFault | undefined;
  visit(document, {
    Value(_, { srcToken: token, range }: Node) {
      const [start = 0, end = 0] = range ?? [];
      if (!token || start > errorAt || source.lineAt(end) < source.lineAt(errorAt) - 1) return;
      const line = source.lineAt(start);
      if (token.type === "flow-collection") {
        const closer = token.start.source === "{" ? "}" : "]";
        if (token.end[0]?.source === closer) return;
        fault = { line, message: `The ${token.start.source} on this line is never closed. Add its ${closer}.` };
      } else if (token.type === "single-quoted-scalar" || token.type === "double-quoted-scalar") {
        if (/^(.).*\1$/.test(token.source)) return;
        fault = { line, message: "A quote on this line is not closed. Add the closing one." };
        return visit.BREAK;
      }
      return undefined;
    },
  });
  return fault;
}

function explained({ code, pos: [start] }: YAMLError, source: Source): SyntaxFault {
  const line = source.content(source.lineAt(start + Number(source.text[start] === "\n")), 1);
  const text = source.textOf(line);
  if (ADVICE[code]) return { line, message: ADVICE[code] };
  const above = source.content(line - 1, -1);
  if (lacksColon(text)) return { line, message: NO_COLON };
  if (start <= source.text.lastIndexOf("\n", start) + 1 + indentOf(text)) {
    return above > 0 && lacksColon(source.textOf(above)) ? { line: above, message: NO_COLON } : source.misaligned(line);
  }
  const value = text.replace(KEYED, "").replace(/ #.*/, "").trim();
  if (/^[^"'{[].*:( |$)/.test(value)) return { line, message: QUOTE_IT };
  if (/^[|>!&%*]|^- /.test(value)) return { line, message: SIGN };
  // A value that runs on into the next line is found where it starts.
  if (code === "BLOCK_AS_IMPLICIT_KEY") return source.misaligned(source.content(line + 1, 1));
  const isQuoted = /^["']/.test(value);
  return {
    line,
    message: isQuoted ? "Put the quotes around the whole value." : "Check this line's commas and brackets.",
  };
}

function unknownAlias(document: Document, source: Source): SyntaxFault[] {
  const anchors = new Set<string | undefined>();
  const faults: SyntaxFault[] = [];
  const message =
    "A value that starts with * names an anchor, and none above has this name. If it is text, put quotes around it.";
  visit(document, {
    Value: (_, { anchor }) => void anchors.add(anchor),
    Alias(_, { source: name, range }) {
      if (!anchors.has(name)) faults.push({ line: source.lineAt(range?.[0] ?? 0), message });
    },
  });
  return faults;
}

/** Only the first is told, since the rest are mostly its echoes. `document` must keep its source tokens. */
export function syntaxFaults(document: Document, text: string, counter: LineCounter): SyntaxFault[] {
  const source = new Source(text, counter);
  const tabs = document.errors.filter(({ code }) => code === "TAB_AS_INDENT").map(({ pos }) => source.lineAt(pos[0]));
  if (tabs.length) return [...new Set(tabs)].map((line) => ({ line, message: TAB }));
  const [first] = document.errors.toSorted((a, b) => a.pos[0] - b.pos[0]);
  if (!first) return text.includes("*") ? unknownAlias(document, source) : [];
  return [unclosed(document, source, first.pos[0]) ?? explained(first, source)];
}
