import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { blocksOf, MANUAL } from "./markdown.js";

/** The first TypeScript block after a heading. */
export function exampleUnder(page: string, heading: string) {
  return blocksOf(MANUAL[page].split(`# ${heading}\n`)[1], /^ts$/)[0];
}

/** Compiles strictly against the built package's types, and gives the path of the result. */
export async function compiled(source: string) {
  mkdirSync(packagePath("dist"), { recursive: true });
  const dir = mkdtempSync(packagePath("dist/example-"));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  writeFileSync(join(dir, "example.ts"), source);
  const flags = "--ignoreConfig --strict --skipLibCheck --module nodenext --target es2023 --types node --rootDir .";
  const tsc = [packagePath("node_modules/typescript/bin/tsc"), ...flags.split(" "), "example.ts"];
  await promisify(execFile)(process.execPath, tsc, { cwd: dir }).catch(({ stdout }) =>
    Promise.reject(new Error(stdout)),
  );
  return join(dir, "example.js");
}
