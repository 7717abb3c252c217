import { type Command, Option } from "commander";
import type { Severity } from "../alarms/types.js";
import { systemClock } from "../base/clock.js";
import { EXIT, InputError } from "../base/errors.js";
import { suggestion } from "../base/spelling.js";
import { table } from "../terminal/table.js";
import { localUrl } from "../web/access/addresses.js";
import { withConfig } from "./support/config-file.js";
import { durationFlag } from "./support/flags.js";

interface Flags {
  config: string;
  severity: Severity;
  clearAfter: number;
}

export function define(command: Command): void {
  withConfig(command)
    .description("send a test alarm through each notifier, and say which took it")
    .argument("[notifiers...]", "only these")
    .addOption(
      new Option("--severity <level>", "of the test alarm").choices(["warning", "critical"]).default("warning"),
    )
    .addOption(
      new Option("--clear-after <time>", "how long the test stays open in PagerDuty and Alertmanager")
        .argParser(durationFlag)
        .default(1000, "1s"),
    )
    .action(notifyTest);
}

async function notifyTest(names: string[], flags: Flags): Promise<void> {
  const { config } = (await import("../daemon/config.js")).loadConfig(flags.config);
  const { tryNotifiers } = await import("../outputs/notify/test-page.js");
  const known = Object.keys(config.notify);
  if (!known.length)
    throw new InputError(`${flags.config} has no notifiers. Add one with \`maskwatch setup\`, or under "notify".`);
  const stray = names.find((name) => !known.includes(name));
  if (stray !== undefined) throw new InputError(`There is no notifier "${stray}". ${suggestion(stray, known)}`);

  const { host, port, tls, publicUrl = localUrl(host, port, tls !== undefined) } = config.http;
  const { severity, clearAfter: clearAfterMs } = flags;
  const notify = Object.fromEntries(
    Object.entries(config.notify).filter(([name]) => !names.length || names.includes(name)),
  );
  const results = await tryNotifiers({ ...config, notify }, { publicUrl, severity, clearAfterMs, clock: systemClock });
  const rows = results.map(({ notifier, type, recipient, problem }) => [
    notifier,
    recipient ? `${type} to ${recipient}` : type,
    problem ? `FAILED: ${problem}` : "accepted",
  ]);
  console.log(table(rows));
  if (config.deadman) console.log("The dead-man URL was left alone: a ping says that the site is being watched.");
  if (results.some(({ problem }) => problem)) process.exitCode = EXIT.fail;
}
