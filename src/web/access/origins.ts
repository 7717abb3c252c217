/** Keeps other sites' pages out: by the Host against DNS rebinding, and by the Origin against forged requests. */
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import type { HttpConfig } from "../config.js";
import { HttpError } from "../shell/route.js";
import { isLoopback } from "./addresses.js";

const urlOf = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** Returns a check that throws on a request from elsewhere. */
export function originCheck(http: HttpConfig, loginRequired: boolean): (request: IncomingMessage) => void {
  const publicUrl = urlOf(http.publicUrl ?? "");
  const own = hostname().toLowerCase();
  const names = new Set([http.host, publicUrl?.hostname, ...http.allowedHosts]);
  if (loginRequired) names.add(own).add(`${own}.local`);
  // Only a name can be rebound, so any address will do where there are users.
  const isOurs = (name: string): boolean =>
    isLoopback(name) || names.has(name) || (loginRequired && isIP(name.replace(/^\[|\]$/g, "")) !== 0);

  return ({ headers, method }) => {
    const { host = "localhost", origin } = headers;
    if (!isOurs(urlOf(`http://${host}`)?.hostname.replace(/\.$/, "") ?? "")) {
      throw new HttpError(403, "maskwatch does not answer to this host name. Add it to http.allowedHosts.");
    }
    const from = origin === undefined ? undefined : urlOf(origin);
    const sameOrigin = from && (from.host === host.toLowerCase() || from.origin === publicUrl?.origin);
    const reads = method === "GET" || method === "HEAD";
    const foreign = origin === undefined ? !reads && /-site$/.test(String(headers["sec-fetch-site"])) : !sameOrigin;
    if (foreign) {
      throw new HttpError(403, "This request came from another site's page. Behind a proxy, set http.publicUrl.");
    }
  };
}
