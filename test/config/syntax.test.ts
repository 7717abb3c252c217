import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { readDocument } from "../../src/config/document.js";

const LINES = readFileSync(packagePath("config/example.yaml"), "utf8")
  .split("\n")
  .filter((line, i) => i < 9 || !/^\s*#/.test(line));
const faultsOf = (text: string) => readDocument(Buffer.from(text), {}).findings;

test.each([
  ["one space more", /^( +\w+:)/, " $1", /indentation/],
  ["one space less", /^ ( +\w+:)/, "$1", /indentation/],
  ["no colon", /^( *\w+):/, "$1", /needs a colon/],
  ["no space after the colon", /^( *\w+): (\w)/, "$1:$2", /needs a colon and a space/],
  ["an equals sign", /^( *\w+): (\w)/, "$1 = $2", /needs a colon/],
  ["an open quote", /^( *\w+): (\w)/, '$1: "$2', /quote .* not closed/],
  ["an open brace", /^([^#]*) }/, "$1", /never closed/],
  ["a lost comma", /^([^#]*{.*?),/, "$1", /comma/],
  ["a colon in the value", /^( *\w+): (\w)/, "$1: Note: $2", /quotes around/],
  ["a tab", /^ {2}( *\w+:)/, "\t$1", /tab/],
  ["a sign first", /^( *\w+): (\w)/, "$1: @$2", /quotes around/],
  ["a star first", /^( *\w+): (\w+)$/, "$1: *$2", /quotes around/],
])("%s, on any line of the example, is told once and on that line", (_, pattern, replacement, words) => {
  const told = LINES.flatMap((line, i) => {
    const faults = pattern.test(line) ? faultsOf(LINES.with(i, line.replace(pattern, replacement)).join("\n")) : [];
    // Some slips are still valid YAML, and are the schema's to find.
    return faults.length ? [{ text: line, at: i + 1, faults }] : [];
  });
  expect(told.length).toBeGreaterThan(3);
  const isRight = ({ at, faults }) => faults.length === 1 && faults[0].line === at && words.test(faults[0].message);
  expect(told.filter((each) => !isRight(each))).toEqual([]);
});

test("a key indented a whole step too far is found on its own line", () => {
  expect(faultsOf("site:\n  id: ridge\n\n  # A remark\n    name: Ridge\n")).toMatchObject([{ line: 5 }]);
});
