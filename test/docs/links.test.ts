import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { anchorsOf, linksIn, MANUAL } from "./markdown.js";

function isBroken(from: string, link: string) {
  const [file, anchor] = link.split("#");
  const path = file ? join(dirname(from), file) : from;
  return anchor ? !anchorsOf(MANUAL[path] ?? "").includes(anchor) : !existsSync(packagePath(path));
}

const brokenIn = (page: string, text: string) => linksIn(text).filter((link) => isBroken(page, link));

test.each(Object.entries(MANUAL))("the links of %s lead somewhere, and no two headings are alike", (page, text) => {
  expect(brokenIn(page, text)).toEqual([]);
  expect(anchorsOf(text).filter((anchor, i, all) => all.indexOf(anchor) < i)).toEqual([]);
});

test("a missing page or heading is found", () => {
  const text = "[a](gone.md), [b](config.md#gone), [c](#gone), [d](config.md#links), [e](../LICENSE)";
  expect(brokenIn("docs/alarms.md", text)).toEqual(["gone.md", "config.md#gone", "#gone"]);
});

test("the README leads to every page", () => {
  const linked = ["README.md", ...linksIn(MANUAL["README.md"])];
  expect(Object.keys(MANUAL).filter((page) => !linked.includes(page))).toEqual([]);
});

test("the pages that the source and the shipped files name are there", () => {
  const files = ["src", "drivers", "config", "systemd", "compat", "test"].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.parentPath !== packagePath("test/docs"))
      .map(({ parentPath, name }) => join(parentPath, name)),
  );
  const named = files.flatMap((file) =>
    (readFileSync(file, "utf8").match(/\bdocs\/[\w-]+\.md(#[\w-]+)?/g) ?? []).map((link) => ({ file, link })),
  );
  expect(named).not.toEqual([]);
  expect(named.filter(({ link }) => isBroken("README.md", link))).toEqual([]);
});
