/** Pings an outside service, which raises the alarm when the pings stop. That covers the loss of the whole site. */
import { ALARM } from "../../alarms/kinds.js";
import { type Condition, SITE, UNKNOWN } from "../../alarms/types.js";
import { pause } from "../../base/clock.js";
import type { Part } from "../../base/lifecycle.js";
import type { Services } from "../../monitor/services.js";
import { attempt } from "./attempt.js";
import type { DeadmanConfig } from "./config.js";
import type { DeliveryError } from "./contract.js";
import { request, secretsOf } from "./http.js";
import { headerSecrets } from "./keys.js";

const LOOK_AGAIN_MS = 1000;
/** Healthchecks may drop more than five pings a minute. */
const RETRY_MS = 15_000;

export interface DeadmanOptions extends Pick<Services, "clock" | "log" | "alarms"> {
  isProgressing: () => boolean;
}

function conditionOf(error: DeliveryError | undefined): Condition {
  if (!error) return { state: "normal", message: () => "The dead-man URL answers." };
  return { state: "active", severity: "warning", message: () => `The dead-man URL fails: ${error.message}.` };
}

export function startDeadman(config: DeadmanConfig, { clock, log, alarms, isProgressing }: DeadmanOptions): Part {
  const { url, headers, ca, every, timeout, alarmAfter } = config;
  const stopping = new AbortController();
  const settings = { timeout, secrets: () => [...secretsOf(url), ...headerSecrets(headers)] };
  let problem: string | undefined;

  /** Resolves with the wait before the next. */
  async function ping(): Promise<number> {
    const error = await attempt((signal) => request({ url, headers, ca }, signal), settings, clock, stopping.signal);
    if (stopping.signal.aborted) return 0;
    if (error && error.message !== problem) log.warn(`The dead-man URL failed, and will be retried: ${error.message}.`);
    problem = error?.message;
    const raiseAfterMs = error?.kind === "passing" ? alarmAfter : 0;
    alarms.report(SITE, ALARM.deadmanLost.name, conditionOf(error), { raiseAfterMs, clearAfterMs: 0 });
    return error ? Math.min(every, RETRY_MS) : every;
  }

  async function run(): Promise<void> {
    const idleMs = Math.min(every, LOOK_AGAIN_MS);
    await pause(clock, idleMs, stopping.signal);
    while (!stopping.signal.aborted) await pause(clock, isProgressing() ? await ping() : idleMs, stopping.signal);
  }

  alarms.report(SITE, ALARM.deadmanLost.name, UNKNOWN);
  void run();
  return { stop: () => stopping.abort() };
}
