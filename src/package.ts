import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// This file is one folder deep as source and two once built.
const root = new URL(existsSync(new URL("../package.json", import.meta.url)) ? "../" : "../../", import.meta.url);

/** The path of a file that ships in the package. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(relative, root));
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;
}
