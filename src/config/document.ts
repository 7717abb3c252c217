/** A YAML file as plain data, with `${NAME}` filled in and a line number for every key. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  visit,
} from "yaml";
import { InputError, messageOf } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { decodeText } from "../base/text.js";
import { syntaxFaults } from "./syntax.js";

export const MAX_CONFIG_BYTES = 4 * 2 ** 20;
const MAX_DEPTH = 64;
const TOO_DEEP = `The nesting is over the limit of ${MAX_DEPTH} levels. Check that each { and [ is closed.`;
export const MAX_ALIASES = 10_000;
/** With aliases expanded. */
const MAX_VALUES = 1_000_000;

// The braces of ${NAME} would end a { flow map }, so they wait out the parse as private-use characters.
const [OPEN, CLOSE] = ["\uE000", "\uE001"];
const VARIABLE = new RegExp(`(\\$?)\\$${OPEN}(\\w+)${CLOSE}`, "g");

export interface Finding {
  line: number;
  /** Dotted; empty for a fault in the YAML itself. */
  key: string;
  message: string;
}

export interface ConfigDocument {
  /** Undefined where the YAML is too broken to go on. */
  data?: unknown;
  findings: Finding[];
  /** The line of the key, or of its nearest parent that is there. */
  lineOf(path: readonly PropertyKey[]): number;
  /** Takes a refused value out of a message where it came from a variable, since it may be a secret. */
  conceal(message: string, line: number): string;
}

/** The text as the YAML library must be given it. */
export function masked(text: string): string {
  return (
    text
      // Text pasted from a web page often brings no-break spaces, and the fences of a code block.
      .replaceAll("\u00a0", " ")
      .replace(/^```\w* *$/gm, "")
      .replace(/\$\{(\w+)\}/g, `$$${OPEN}$1${CLOSE}`)
  );
}

export const unmasked = (text: string): string => text.replace(VARIABLE, "$1$${$2}");

export function readDocument(bytes: Uint8Array, env: NodeJS.ProcessEnv): ConfigDocument {
  const text = masked(decodeText(bytes));
  const lines = new LineCounter();
  const lineAt = (node: unknown): number => (isNode(node) ? lines.linePos(node.range?.[0] ?? 0).line : 1);
  const findings: Finding[] = [];
  const variableOn = new Map<number, string>();
  const conceal = (message: string, line: number): string => {
    const name = variableOn.get(line);
    return name ? message.replace(/^".*? (?=does not fit here)/s, () => `The value with \${${name}} `) : message;
  };
  const broken = (): ConfigDocument => ({ findings, lineOf: () => 1, conceal });

  const deepLine = tooDeepAt(text);
  if (deepLine) {
    findings.push({ line: deepLine, key: "", message: TOO_DEEP });
    return broken();
  }

  try {
    // The library's own check for repeated keys takes quadratic time, and its pretty errors would quote secrets.
    const options = { lineCounter: lines, merge: true, uniqueKeys: false, prettyErrors: false, keepSourceTokens: true };
    const document = parseDocument(text, options);
    for (const fault of syntaxFaults(document, text, lines)) findings.push({ ...fault, key: "" });
    if (findings.length) return broken();

    visit(document, {
      Map(_, map) {
        const seen = new Set<string>();
        for (const { key } of map.items) {
          const name = isScalar(key) && typeof key.value !== "symbol" ? (key.source ?? "") : undefined;
          if (name === undefined) continue;
          if (seen.has(name)) findings.push({ line: lineAt(key), key: name, message: "It is given twice. Keep one." });
          seen.add(name);
        }
      },
      Scalar(_, node) {
        // 007 and 1.10 may be names or passwords, so a number keeps the form that it was typed in.
        if (typeof node.value === "number" && String(node.value) !== node.source) node.value = node.source;
        if (typeof node.value !== "string") return;
        node.value = node.value.replace(VARIABLE, (_match, escaped: string, name: string) => {
          const value = escaped ? `\${${name}}` : lookUp(name, env);
          if (value !== undefined) variableOn.set(lineAt(node), name);
          else findings.push({ line: lineAt(node), key: "", message: unset(name) });
          return value ?? "";
        });
      },
    });
    const data: unknown = document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {};
    checkExpanded(data);
    return { data, findings, conceal, lineOf: (path) => lineAt(keyNode(document, path)) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    findings.push({ line: 1, key: "", message: `Check the file's aliases and nesting: ${messageOf(error)}.` });
    return broken();
  }
}

const unset = (name: string): string =>
  `The environment variable ${name} is not set. Set it, or write the value here. If it is a file in the folder credentials, try sudo.`;

/** The environment, and then the credentials that systemd hands a service. */
function lookUp(name: string, env: NodeJS.ProcessEnv): string | undefined {
  if (Object.hasOwn(env, name)) return env[name];
  // systemd puts the credential's own name before each file that it loads from a folder.
  for (const file of env.CREDENTIALS_DIRECTORY ? [name, `secret_${name}`] : []) {
    const path = join(env.CREDENTIALS_DIRECTORY ?? "", file);
    if (existsSync(path))
      return readInput(path, MAX_CONFIG_BYTES)
        .toString()
        .replace(/\r?\n$/, "");
  }
  return undefined;
}

/**
 * The line on which the nesting passes the limit. The library builds a document by recursion, and running out of stack
 * there can abort the process. Fed a token at a time, its parser keeps a stack that can be watched.
 */
function tooDeepAt(text: string): number | undefined {
  const parser = new Parser();
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    // Beside the collections, the stack holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) return text.slice(0, parser.offset).split("\n").length;
  }
  return undefined;
}

/** Aliases can make the data far larger, and deeper, than its text. */
function checkExpanded(data: unknown): void {
  let count = 0;
  for (let level = [data], depth = 0; level.length; depth++) {
    if (depth > MAX_DEPTH + 1) throw new RangeError(`it is over ${MAX_DEPTH} levels deep with its aliases expanded`);
    level = level.flatMap((value) => {
      const children: unknown[] = typeof value === "object" && value ? Object.values(value) : [];
      count += children.length;
      if (count > MAX_VALUES) throw new RangeError(`it holds over ${MAX_VALUES} values with its aliases expanded`);
      return children;
    });
  }
}

function keyNode(document: Document, path: readonly PropertyKey[]): unknown {
  let node: unknown = document.contents;
  let found = node;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => String(key) === String(step)) : undefined;
    const item: unknown = isSeq(node) ? node.items[Number(step)] : undefined;
    if (!pair && !item) break;
    [found, node] = pair ? [pair.key, pair.value] : [item, item];
  }
  return found;
}
