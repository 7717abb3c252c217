import type { FastifyRequest } from "fastify";
import { isLoopback } from "../access/addresses.js";

export const acceptsGzip = ({ headers }: FastifyRequest): boolean =>
  /\bgzip\b(?! *; *q=0(\.0*)?(,|$))/.test(headers["accept-encoding"] ?? "");

/** For what is compressed anew each time. A site's link may be thin or metered, but on loopback it only costs CPU. */
export const isWorthGzip = (request: FastifyRequest): boolean => acceptsGzip(request) && !isLoopback(request.ip);
