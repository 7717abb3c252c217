/** node:fs for the store's files beside the database. A full disk leaves a new file empty, and a dead process writes nothing. */
import * as fs from "node:fs";
import { stage } from "./stage.js";

export * from "node:fs";

export function writeFileSync(path, text, options) {
  const { process, diskState } = stage.world;
  if (process.alive) fs.writeFileSync(path, diskState === "full" ? "" : text, options);
  if (diskState === "full") throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
}

/** It looks often for damaged files, and none is made. */
export const readdirSync = () => [];

export function rmSync(path, options) {
  if (stage.world.process.alive) fs.rmSync(path, options);
}
