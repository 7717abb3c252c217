/** Sends a test page through every notifier of a site. */
import type { Config } from "../../config/schema.js";
import type { NotifyConfig } from "./config.js";
import { type TrialOptions, tryNotifier } from "./trial.js";

export interface TestResult {
  notifier: string;
  type: string;
  recipient: string | null;
  /** Null where the service took it. */
  problem: string | null;
}

type Options = Pick<TrialOptions, "publicUrl" | "clock"> & Partial<Pick<TrialOptions, "severity" | "clearAfterMs">>;

export async function tryNotifiers(
  { site, notify }: Pick<Config, "site"> & Pick<NotifyConfig, "notify">,
  { severity = "warning", clearAfterMs = 1000, ...rest }: Options,
): Promise<TestResult[]> {
  const options = {
    site: site.id,
    siteName: site.name ?? site.id,
    timezone: site.timezone,
    severity,
    clearAfterMs,
    ...rest,
  };
  const trials = Object.entries(notify).map(async ([name, notifier]) =>
    (await tryNotifier(notifier, options)).map(({ recipient = null, problem = null }) => {
      return { notifier: name, type: notifier.type, recipient, problem };
    }),
  );
  return (await Promise.all(trials)).flat();
}
