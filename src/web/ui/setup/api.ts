/** Calls to the setup server, with the secret from its link. */
import { useEffect, useState } from "preact/hooks";
import type { Finding, SetupApi } from "../../setup/contract.js";
import { sentenceOf } from "../data/action.js";

const KEY = "maskwatch.setup.key";

/** The secret leaves the address bar, and so the history, and lasts as long as the tab. */
function takeKey(): boolean {
  const key = /^#key=([\w-]+)/.exec(location.hash)?.[1];
  if (!key) return false;
  sessionStorage.setItem(KEY, key);
  history.replaceState(null, "", location.pathname);
  return true;
}
takeKey();
addEventListener("hashchange", () => takeKey() && location.reload());

export class Refusal extends Error {
  constructor(
    message: string,
    readonly errors: readonly Finding[] = [],
  ) {
    super(message);
  }
}

type Body<R extends keyof SetupApi> = SetupApi[R] extends { body: infer B } ? B : undefined;
type Reply<R extends keyof SetupApi> = SetupApi[R]["reply"];

export async function call<R extends keyof SetupApi>(route: R, body: Body<R>): Promise<Reply<R>> {
  const [method, path = ""] = route.split(" ");
  const headers = { authorization: `Bearer ${sessionStorage.getItem(KEY) ?? ""}` };
  const response = await fetch(`api/v1/${path}`, { method, headers, body: JSON.stringify(body) }).catch(() => {
    throw new Refusal("Setup does not answer. If it was stopped, run it again and open its new link.");
  });
  const reply: unknown = await response.json();
  if (response.ok) return reply as Reply<R>;
  const { error, errors } = reply as { error: string; errors?: Finding[] };
  throw new Refusal(errors?.length ? "Some settings here need another look." : error, errors);
}

export interface Watched<T> {
  data?: T;
  error?: string;
}

const TYPING_MS = 300;

/** Asks again and again while there is a `body`. The last reply stays up until the next comes, or the body goes. */
export function useWatched<R extends keyof SetupApi>(
  route: R,
  body: Body<R> | false,
  everyMs: number,
): Watched<Reply<R>> & { isCurrent: boolean } {
  const [state, setState] = useState<Watched<Reply<R>> & { subject?: string }>({});
  const subject = JSON.stringify([body]);
  useEffect(() => {
    if (body === false) return setState({});
    let wanted = true;
    const ask = async (): Promise<void> => {
      const next = await call(route, body).then(
        (data) => ({ data }),
        (error: unknown) => ({ error: sentenceOf(error) }),
      );
      if (!wanted) return;
      setState({ ...next, subject });
      if (everyMs < Infinity) timer = setTimeout(() => void ask(), everyMs);
    };
    let timer = setTimeout(() => void ask(), state.subject ? TYPING_MS : 0);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [subject]);
  return { ...state, isCurrent: state.subject === subject };
}
