#!/usr/bin/env node
import { readdirSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { codeOf, EXIT, InputError } from "./base/errors.js";
import { VERSION } from "./base/package.js";

/** What each file in commands/ exports. The file's name is the subcommand's. */
interface CommandModule {
  define(command: Command): void;
}

const SITE_DAEMONS = ["run", "demo"];

const folder = new URL("commands/", import.meta.url);
const names = readdirSync(folder).flatMap((file) => /^([a-z-]+)\.js$/.exec(file)?.[1] ?? []);

const program = new Command("maskwatch")
  .description("Emission mask and transmitter monitor for US low power TV stations and translators")
  .version(VERSION)
  .exitOverride();

// A reader such as `head` may leave early; the exit code still gives the verdict.
process.stdout.on("error", (error: Error) => {
  if (codeOf(error) !== "EPIPE") throw error;
});

if (SITE_DAEMONS.includes(process.argv[2] ?? "")) (await import("./base/heap.js")).sizeHeapFor(0);

// Only the command asked for is loaded, so that `check` does not pay for the daemon.
const asked = names.filter((name) => name === process.argv[2]);
for (const name of asked.length ? asked : names) {
  const module = (await import(new URL(`${name}.js`, folder).href)) as CommandModule;
  module.define(program.command(name));
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  } else {
    // Even a fault of our own exits 2, because 1 would tell a script that the mask failed.
    console.error(error instanceof InputError ? error.message : error);
    process.exitCode = EXIT.badInput;
  }
}
