import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../base/errors.js";
import { draftFrom } from "./answers.js";
import { ConfigFile, type Load } from "./editing/config-file.js";
import { type Flags, gatherAnswers } from "./questions.js";
import { forService } from "./setup/record.js";

export type InitFlags = Flags & { config: string; force?: boolean };

export async function init({ config: path, force, ...flags }: InitFlags, load: Load): Promise<void> {
  if (existsSync(path) && !force) {
    throw new InputError(`${path} is already there. Change it with \`maskwatch setup\`, or add --force to replace it.`);
  }
  const file = new ConfigFile(path, load, true);
  const answers = await gatherAnswers(flags, dirname(resolve(path)));
  try {
    const { warnings, gaps } = file.save(forService(draftFrom(answers), path));
    for (const warning of [...warnings, ...gaps]) console.log(`Warning: ${warning}`);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${error.message}\nNothing was written.`) : error;
  }
  const lines = [
    `Wrote ${path}.`,
    answers.meter?.kind === "modbus" &&
      "Edit the meter's points: they are examples. Put your device's zero-based addresses, types and scales in their place.",
    `Try the devices:    maskwatch probe --config ${path}`,
    answers.analyzer && `Measure the floor:  maskwatch calibrate --config ${path}`,
    answers.notifier && `Send a test page:   maskwatch notify-test --config ${path}`,
    `Start watching:     maskwatch run --config ${path}`,
  ];
  console.log(lines.filter(Boolean).join("\n"));
}
