import { isIPv4 } from "node:net";

export const isLoopback = (host: string): boolean =>
  /^(localhost|\[?::1\]?)$/i.test(host) || (isIPv4(host.replace(/^::ffff:/i, "")) && /^(::ffff:)?127\./i.test(host));

/** Where this computer reaches a server that listens on `host`. */
export function localUrl(host: string, port: number, tls: boolean): string {
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `${tls ? "https" : "http"}://${reachable.includes(":") ? `[${reachable}]` : reachable}:${port}`;
}
