/** Calls to the daemon, typed by its own contract. Every address is relative to the page. */
import type { Api, ApiError, Session } from "../../api/contract.js";
import { Store } from "./store.js";

/** Undefined until the daemon has first answered. */
export const session = new Store<Session | undefined>(undefined);

const PATIENCE_MS = 20_000;
/** For an upload, and for a test page, which waits on a mail server. */
const LONG_PATIENCE_MS = 300_000;

type Names<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | Names<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

export type Request<R extends keyof Api> = Omit<Api[R], "reply"> & Record<Names<R>, string> & { file?: Blob };
export type Reply<R extends keyof Api> = Api[R]["reply"];

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function urlOf<R extends keyof Api>(route: R, request: Request<R>): string {
  const { query = {} } = request as { query?: Record<string, string | number | undefined> };
  const given = Object.entries(query).flatMap(([key, value]) =>
    value === undefined || value === "" ? [] : [[key, String(value)]],
  );
  const path = route.replace(/^\w+ /, "").replace(/:(\w+)/g, (_, name: Names<R>) => encodeURIComponent(request[name]));
  return `api/v1/${path}${given.length ? `?${new URLSearchParams(given).toString()}` : ""}`;
}

export async function call<R extends keyof Api>(route: R, request: Request<R>): Promise<Reply<R>> {
  return (await (await send(route, request)).json()) as Reply<R>;
}

/** Saves the reply as a file. */
export async function download<R extends keyof Api>(route: R, request: Request<R>, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await send(route, request)).blob());
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), PATIENCE_MS);
}

async function send<R extends keyof Api>(route: R, request: Request<R>): Promise<Response> {
  const { body = {}, file } = request as { body?: object; file?: Blob };
  const post = route.startsWith("POST") && {
    method: "POST",
    headers: { "content-type": file ? "application/octet-stream" : "application/json" },
    body: file ?? JSON.stringify(body),
  };
  const signal = AbortSignal.timeout(file || route === "POST notify/test" ? LONG_PATIENCE_MS : PATIENCE_MS);
  const response = await fetch(urlOf(route, request), { ...post, signal }).catch(() => {
    throw new Error("maskwatch did not answer. Check the connection, and try again.");
  });
  if (response.ok) return response;
  if (response.status === 401 && session.value?.role) {
    session.set({ ...session.value, loginRequired: true, user: null, role: null });
  }
  // A proxy's own error page is not JSON.
  const { error } = (await response.json().catch(() => ({}))) as Partial<ApiError>;
  throw new Refusal(response.status, error ?? `The server answered ${response.status} ${response.statusText}.`);
}
