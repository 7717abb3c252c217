/** How the commands reach a running daemon. */
import { X509Certificate } from "node:crypto";
import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest, type RequestOptions } from "node:https";
import { dirname, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { z } from "zod";
import { codeOf, InputError, messageOf } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { fileBytes } from "../base/schema-files.js";
import * as s from "../base/schema.js";
import { MAX_CONFIG_BYTES, readDocument } from "../config/document.js";
import { withSecrets } from "../config/secrets.js";
import { localUrl } from "./access/addresses.js";
import type { ApiError } from "./api/contract.js";
import { listenHost, listenPort, roleSchema } from "./config.js";

const TIME_LIMIT_MS = 15_000;

export interface Whereabouts {
  config?: string;
  url?: string;
  token?: string;
}

interface Target {
  url: string;
  token?: string;
  tls?: RequestOptions;
}

/** Only what finds the daemon: whoever runs a command may lack the rest of its files and variables. */
const reachSchema = z.looseObject({
  http: s.optionalSection(
    z.looseObject({
      host: listenHost,
      port: listenPort,
      tls: z.looseObject({ cert: fileBytes }).optional(),
      tokens: s.named(z.looseObject({ role: roleSchema, token: z.unknown().optional() })),
    }),
  ),
});

/** The daemon's own certificate is trusted, and no other, whatever name it bears. */
function pinned(cert: Buffer): RequestOptions {
  const checkServerIdentity: RequestOptions["checkServerIdentity"] = (_, { fingerprint256 }) =>
    fingerprint256 === new X509Certificate(cert).fingerprint256
      ? undefined
      : new Error("its certificate is not the config's");
  return { ca: cert, allowPartialTrustChain: true, checkServerIdentity };
}

function targetIn(file: string | undefined): Target {
  const data =
    file === undefined ? {} : readDocument(readInput(file, MAX_CONFIG_BYTES), withSecrets(file, process.env)).data;
  const { value, problems } = s.parse(reachSchema, data, dirname(resolve(file ?? ".")));
  if (problems) {
    const why = problems.map(({ path, message }) => [path.join("."), message].filter(Boolean).join(": ")).join(" ");
    throw new InputError(`Cannot find the daemon from ${file ?? ""}. ${why} Or give --url.`);
  }
  const { host, port, tls, tokens } = value.http;
  if (port === 0) throw new InputError("The config's http.port is 0, so it may be any. Give --url, from the log.");
  const usable = Object.values(tokens).filter(({ token }) => typeof token === "string" && token);
  const { token } = usable.find(({ role }) => role === "operator") ?? usable[0] ?? {};
  return {
    url: localUrl(host, port, tls !== undefined),
    token: token as string | undefined,
    tls: tls && pinned(tls.cert),
  };
}

function exchange({ url, token, tls }: Target, path: string, body?: object): Promise<[IncomingMessage, string]> {
  const options: RequestOptions = {
    ...tls,
    method: body ? "POST" : "GET",
    headers: {
      ...(token && { authorization: `Bearer ${token.trim()}` }),
      ...(body && { "content-type": "application/json" }),
    },
    signal: AbortSignal.timeout(TIME_LIMIT_MS),
    agent: false,
  };
  return new Promise((done, fail) => {
    const request = (url.startsWith("https:") ? secureRequest : plainRequest)(
      `${url}/api/v1/${path}`,
      options,
      (reply) => {
        text(reply).then((answer) => done([reply, answer]), fail);
      },
    );
    request.on("error", fail).end(body && JSON.stringify(body));
  });
}

function whyUnreachable(error: unknown): string {
  const code = codeOf(error) ?? "";
  if (code === "ECONNREFUSED") return "nothing listens there. Start the daemon, or name it with --config or --url.";
  if (code === "ABORT_ERR") return `it did not answer in ${TIME_LIMIT_MS / 1000} s.`;
  const trust = /CERT|SIGNATURE/.test(code) ? " To trust its certificate, name the file in NODE_EXTRA_CA_CERTS." : "";
  return `${messageOf(error)}.${trust}`;
}

/** With a body, it is a POST. Throws an InputError that says why it was not done. */
export async function ask<Reply>(where: Whereabouts, path: string, body?: object): Promise<Reply> {
  const found = where.url === undefined ? targetIn(where.config) : { url: where.url };
  const target = { ...found, token: where.token || found.token };
  const [{ statusCode = 0 }, answer] = await exchange(target, path, body).catch((error: unknown) => {
    throw new InputError(`Cannot reach maskwatch at ${target.url}: ${whyUnreachable(error)}`);
  });
  if (statusCode === 401) {
    const problem = target.token ? "does not know that token" : "needs a token";
    throw new InputError(
      `${target.url} ${problem}. Put one in MASKWATCH_TOKEN; \`maskwatch passwd --token NAME\` makes one.`,
    );
  }
  let reply: unknown;
  try {
    reply = JSON.parse(answer);
  } catch {
    throw new InputError(`${target.url} answered ${statusCode}, but not as maskwatch does. Check the address.`);
  }
  if (statusCode === 200) return reply as Reply;
  throw new InputError((reply as Partial<ApiError> | null)?.error ?? `${target.url} answered ${statusCode}.`);
}
