/** The server that a site and a fleet share: access, the page and the OpenAPI description, around a table of routes. */
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { fastify, type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import type { Actor } from "../../alarms/types.js";
import type { Clock } from "../../base/clock.js";
import { InputError, messageOf } from "../../base/errors.js";
import type { Part } from "../../base/lifecycle.js";
import type { Logger } from "../../base/log.js";
import { packagePath } from "../../base/package.js";
import type { Notes } from "../../store/contract.js";
import { isLoopback } from "../access/addresses.js";
import { Gate } from "../access/gate.js";
import { originCheck } from "../access/origins.js";
import type { HttpConfig } from "../config.js";
import { isWorthGzip } from "./gzip.js";
import { bodyOf, validated } from "./input.js";
import { listen } from "./listen.js";
import { pageRoute } from "./page.js";
import { API_ROOT, type Caller, HttpError, route, type Route } from "./route.js";
import { sessionRoutes } from "./session-routes.js";

const LEAST_GZIPPED_BYTES = 1400;
const HEADERS = {
  "content-security-policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; font-src 'self'; " +
    "manifest-src 'self'; img-src 'self' data: blob:; media-src 'self' data: blob:; base-uri 'none'; " +
    "form-action 'self'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "cache-control": "no-store",
};

export interface ShellOptions {
  http: HttpConfig;
  /** The site's or the fleet's id. */
  name: string;
  /** Where sessions are kept. */
  notes: Notes;
  clock: Clock;
  log: Logger;
  routes: readonly Route[];
  demo?: boolean;
  /** The built page; dist/ui by default. */
  pageDir?: string;
  /** Throws to refuse a request, before anything else is made of it. */
  guard?: (request: FastifyRequest) => void;
}

/** Requests are validated by zod. Giving fastify these keeps it from loading its own compilers. */
const noCompiler = () => (): never => {
  throw new Error("Routes carry zod schemas.");
};

function authorize({ role }: Route, caller: Caller | undefined): void {
  if (role === "anyone") return;
  if (!caller) throw new HttpError(401, "Log in, or send a valid bearer token.", { "www-authenticate": "Bearer" });
  if (role === "operator" && caller.role !== "operator") {
    throw new HttpError(403, `${caller.name} is a viewer. Only an operator may do this.`);
  }
}

/** A login cannot act under another name, and a token cannot hide its own. */
function actorOf(caller: Caller | undefined, body: unknown): Actor {
  const { user, note } = (body ?? {}) as Partial<Actor>;
  if (!caller) return { user: "nobody" };
  if (!user || caller.by === "login") return { user: caller.name, note };
  return { user: caller.by === "token" ? `${user} (${caller.name})` : user, note };
}

function refusalOf(error: unknown, log: Logger): HttpError {
  if (error instanceof HttpError) return error;
  const { statusCode = error instanceof InputError ? 400 : 500 } = error as { statusCode?: number };
  if (statusCode < 500) return new HttpError(statusCode, messageOf(error));
  log.error({ err: error }, "A request failed");
  return new HttpError(500, "maskwatch could not answer. Its log says why.");
}

async function send(result: unknown, { produces }: Route, reply: FastifyReply): Promise<FastifyReply> {
  if (reply.sent) return reply;
  if (!reply.hasHeader("content-type")) void reply.type(produces ?? "application/json; charset=utf-8");
  const payload = produces ? result : JSON.stringify(result);
  const long = typeof payload === "string" && payload.length >= LEAST_GZIPPED_BYTES;
  if (!long || !isWorthGzip(reply.request)) return reply.send(payload);
  return reply.header("content-encoding", "gzip").send(await promisify(gzip)(payload, { level: 3 }));
}

function register(app: FastifyInstance, each: Route, gate: Gate, log: Logger): void {
  const handler = async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const caller = gate.callerOf(request.headers);
    authorize(each, caller);
    const query = each.query && validated(each.query, request.query);
    const body = each.body && validated(each.body, await bodyOf(request.raw));
    const actor = actorOf(caller, body);
    const params = request.params as Record<string, string>;
    const isAllowed = (): boolean => gate.callerOf(request.headers) !== undefined;
    const result = await each.handle({ params, query, body, caller, actor, isAllowed, request, reply });
    if (each.method === "POST" && each.role !== "anyone") {
      const action = request.url.replace(/\?.*/, "").replace(API_ROOT, "");
      log.info({ user: actor.user, address: request.ip, action, given: body }, `${actor.user} did ${action}`);
    }
    return send(result, each, reply);
  };
  app.route({ method: each.method, url: each.path, handler });
}

export async function startShell(options: ShellOptions): Promise<Part & { url: string }> {
  const { http, name, notes, clock, log, demo = false, pageDir = packagePath("dist/ui") } = options;
  const gate = new Gate(http, name, notes, clock);
  const checkOrigin = originCheck(http, gate.loginRequired);
  const base = http.publicUrl ? new URL(http.publicUrl).pathname.replace(/\/+$/, "") : "";
  const refuse = (error: unknown, _: FastifyRequest, reply: FastifyReply): void => {
    const { status, message, headers, details } = refusalOf(error, log);
    void reply.removeHeader("content-disposition").type("application/json; charset=utf-8");
    void reply
      .code(status)
      .headers(headers)
      .send({ error: message, ...details });
  };
  const app = fastify({
    https: http.tls ? { cert: http.tls.cert.bytes, key: http.tls.key.bytes } : null,
    forceCloseConnections: true,
    requestTimeout: 300_000,
    trustProxy: http.trustedProxies.length ? http.trustedProxies : false,
    schemaController: { compilersFactory: { buildValidator: noCompiler, buildSerializer: noCompiler } },
    // A proxy may pass its sub-path on, or strip it.
    rewriteUrl: ({ url = "/" }) => (base && url.startsWith(`${base}/`) ? url.slice(base.length) : url),
    frameworkErrors: refuse,
  });
  app.removeAllContentTypeParsers();
  // Bodies are read once the caller is known.
  app.addContentTypeParser("*", (_request, _payload, done) => done(null));
  app.setErrorHandler(refuse);
  app.setNotFoundHandler(() => {
    throw new HttpError(404, `There is no such route. ${API_ROOT}openapi.json lists them.`);
  });
  app.addHook("onRequest", (request, reply, done) => {
    void reply.headers(HEADERS);
    checkOrigin(request.raw);
    options.guard?.(request);
    // The page's links are relative, so it needs the slash.
    if (base && request.originalUrl === base) void reply.redirect(`${base}/`);
    else done();
  });

  const routes: Route[] = [
    ...sessionRoutes(gate, demo, log),
    ...options.routes,
    route("GET openapi.json", {
      summary: "This description",
      handle: async () => (await import("../api/openapi.js")).describe(routes),
    }),
    pageRoute(pageDir),
  ];
  for (const each of routes) register(app, each, gate, log);
  if (!gate.loginRequired && http.publicUrl && !isLoopback(new URL(http.publicUrl).hostname)) {
    log.warn("There are no http.users, so whoever can reach http.publicUrl can silence alarms.");
  }
  return listen(app, http, clock, log);
}
