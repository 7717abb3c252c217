import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { packagePath } from "../../../src/base/package.js";

const ROOT = packagePath("dist/ui");

test("the whole page is under 150 kB gzipped", () => {
  const files = readdirSync(ROOT, { recursive: true, encoding: "utf8" }).filter((name) => name.includes("."));
  expect(files.some((name) => name.endsWith(".js"))).toBe(true);
  const bytes = files.reduce((sum, name) => sum + gzipSync(readFileSync(join(ROOT, name))).length, 0);
  expect(bytes).toBeLessThan(150_000);
});

test("its markup has only relative addresses, and nothing inline", () => {
  const html = readFileSync(join(ROOT, "index.html"), "utf8");
  const starts = [...html.matchAll(/(?:src|href)="(..)/g)].map((match) => match[1]);
  expect(new Set(starts)).toEqual(new Set(["./"]));
  expect(html).not.toMatch(/<style|style=|<script(?![^>]* src=)/);
});
