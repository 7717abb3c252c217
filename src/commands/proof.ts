import { basename } from "node:path";
import type { Command } from "commander";
import { InputError } from "../base/errors.js";
import { writeOutput } from "../base/files.js";
import type { LiveProof } from "../report/contract.js";
import type { SiteStatus } from "../web/api/contract.js";
import type { Whereabouts } from "../web/client.js";
import { ask, printable, withDaemonFlags } from "./support/remote.js";
import { EXIT_CODES, proofFileFlag } from "./support/verdicts.js";

interface Flags extends Whereabouts {
  output?: string;
}

export function define(command: Command): void {
  withDaemonFlags(command)
    .description("write a proof of performance from a running daemon's analyzer")
    .argument("[transmitter]", "its name in the config (default: the only one)")
    .option("-o, --output <file.html>", "where to write it (default: a dated name in this folder)", proofFileFlag)
    .action(proof);
}

async function onlyTransmitter(flags: Flags): Promise<string> {
  const ids = (await ask<SiteStatus>(flags, "status")).transmitters.map(({ id }) => id);
  const [id] = ids;
  if (id !== undefined && ids.length === 1) return id;
  throw new InputError(printable(`Name the transmitter. There is: ${ids.join(", ") || "none"}.`));
}

async function proof(transmitter: string | undefined, flags: Flags): Promise<void> {
  const id = transmitter ?? (await onlyTransmitter(flags));
  const { verdict, fileName, html } = await ask<LiveProof>(flags, `transmitters/${encodeURIComponent(id)}/proof.json`);
  const path = flags.output ?? basename(fileName);
  writeOutput(path, html);
  console.log(printable(`Wrote ${path}. Its verdict is ${verdict}.`));
  process.exitCode = EXIT_CODES[verdict];
}
