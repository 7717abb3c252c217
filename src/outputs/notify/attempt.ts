import type { Clock } from "../../base/clock.js";
import { codeOf, messageOf } from "../../base/errors.js";
import { formatDuration } from "../../base/format.js";
import { DeliveryError, type Notifier } from "./contract.js";

const MOST_PROBLEM_CHARACTERS = 300;

function concealed(text: string, secrets: (string | undefined)[]): string {
  const forms = secrets.flatMap((secret) => (secret ? [secret, encodeURIComponent(secret)] : []));
  return forms
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "***"), text)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .slice(0, MOST_PROBLEM_CHARACTERS)
    .replace(/[. ]+$/, "");
}

/** Tries once, within the timeout. Resolves with the failure, if any, in words that are safe to show. */
export async function attempt(
  work: (signal: AbortSignal) => Promise<void>,
  settings: Pick<Notifier, "timeout" | "secrets">,
  clock: Clock,
  stopping?: AbortSignal,
): Promise<DeliveryError | undefined> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const aborted = new Promise<never>((_, reject) => {
    controller.signal.onabort = () => reject(new Error(`no answer in ${formatDuration(settings.timeout)}`));
  });
  const cancel = clock.after(settings.timeout, abort);
  stopping?.addEventListener("abort", abort);
  try {
    await Promise.race([aborted, work(controller.signal)]);
    return undefined;
  } catch (error) {
    // When every address of a host fails, Node's error has a code and no message.
    const text = concealed(messageOf(error) || (codeOf(error) ?? "it failed"), settings.secrets());
    const known = error instanceof DeliveryError ? error : undefined;
    return new DeliveryError(known?.kind ?? "passing", text, known?.retryAfterMs);
  } finally {
    cancel();
    stopping?.removeEventListener("abort", abort);
  }
}
