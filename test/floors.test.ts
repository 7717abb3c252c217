import { Linter } from "eslint";
import ts from "typescript-eslint";
import { expect, test } from "vitest";
import { floors } from "../eslint.floors.js";
import { packagePath } from "../src/base/package.js";

const config = {
  files: ["**/*.ts"],
  languageOptions: { parser: ts.parser },
  plugins: { maskwatch: { rules: { floors } } },
  rules: { "maskwatch/floors": "error" },
};
const lint = (file: string, code: string) =>
  new Linter().verify(code, [config], packagePath(file)).map(({ message }) => message);

test.each([
  ["upward", "src/store/new.ts", 'import { Monitor } from "../monitor/monitor.js";', /floors under it/],
  ["upward, of a type", "src/rules/new.ts", 'import type { Band } from "../spectrum/assessment.js";', /floors under/],
  ["upward, on demand", "src/web/new.ts", 'await import("../fleet/daemon.js");', /floors under it/],
  ["upward, passed on", "src/base/new.ts", 'export * from "../../drivers/contract.js";', /floors under it/],
  ["on one floor", "drivers/new.ts", 'import "../src/rules/masks.js";', /floors under it/],
  ["in a circle", "src/spectrum/assessment.ts", 'import type { X } from "./judge.js";', /closes a circle/],
  ["in a room with no floor", "src/attic/new.ts", "export {};", /no floor/],
])("an import %s is refused", (_, file, code, message) => {
  expect(lint(file, code)).toEqual([expect.stringMatching(message)]);
});

test("an import from below, or within a room, is allowed", () => {
  expect(lint("drivers/new.ts", 'import "../src/base/clock.js"; import "./contract.js";')).toEqual([]);
});
