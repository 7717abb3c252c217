/** A route as data. The shell checks access, validates and describes it from this alone. */
import type { FastifyReply, FastifyRequest } from "fastify";
import type { z } from "zod";
import type { Actor } from "../../alarms/types.js";
import type { Api, Role } from "../api/contract.js";

export const API_ROOT = "/api/v1/";

/** A refusal with its own status. Any other InputError is a 400. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Record<string, string> = {},
    readonly details: object = {},
  ) {
    super(message);
  }
}

export interface Caller {
  by: "login" | "token" | "nothing";
  name: string;
  role: Role;
}

type ParamsIn<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParamsIn<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

export interface Call<Path = string, Query = unknown, Body = unknown> {
  params: Record<ParamsIn<Path>, string>;
  query: Query;
  body: Body;
  /** Undefined only on a route that is open to anyone. */
  caller: Caller | undefined;
  /** The name to record, with the body's note. */
  actor: Actor;
  /** False once the caller has logged out. */
  isAllowed: () => boolean;
  request: FastifyRequest;
  reply: FastifyReply;
}

interface Definition<Path, Query, Body, Reply> {
  summary: string;
  /** By default, a viewer for GET and an operator for POST. */
  role?: Role | "anyone";
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** The handler reads the body itself. */
  upload?: true;
  /** The reply's media type, where it is not JSON. The handler then returns text, bytes or a stream. */
  produces?: string;
  /** Left out of the OpenAPI description. */
  unlisted?: true;
  handle(call: Call<Path, Query, Body>): Reply | Promise<Reply>;
}

export interface Route extends Definition<string, unknown, unknown, unknown> {
  /** Such as "GET status". A path that does not start with a slash is under API_ROOT. */
  key: string;
  method: "GET" | "POST";
  path: string;
  role: Role | "anyone";
}

/** A route in the contract must return what the contract says. */
type ReplyOf<Key> = Key extends keyof Api ? (Api[Key]["reply"] extends string ? unknown : Api[Key]["reply"]) : unknown;

export function route<Key extends `${"GET" | "POST"} ${string}`, Query = undefined, Body = undefined>(
  key: Key,
  definition: Definition<Key, Query, Body, ReplyOf<Key>>,
): Route {
  const [method, path] = key.split(" ") as [Route["method"], string];
  const role = definition.role ?? (method === "GET" ? "viewer" : "operator");
  return { ...definition, key, method, path: path.startsWith("/") ? path : API_ROOT + path, role };
}
