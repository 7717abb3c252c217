import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// This file is two folders deep as source and four once built.
const isSource = existsSync(new URL("../../package.json", import.meta.url));
const root = new URL(isSource ? "../../" : "../../../../", import.meta.url);

/** The path of a file that ships in the package. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(relative, root));
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;
}

export const VERSION = packageVersion();
