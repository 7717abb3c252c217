/** The built page. It holds no data, so it needs no login. */
import { readFile, stat } from "node:fs/promises";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { acceptsGzip } from "./gzip.js";
import { HttpError, route, type Route } from "./route.js";

const INDEX = "index.html";
/** No name starts with a dot, so no path leaves the folder. */
const PLAIN_PATH = /^(\/\w[\w.-]*)+$/;
const MOST_KEPT = 32;
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".ico": "image/x-icon",
  ".woff2": "font/woff2",
  ".webmanifest": "application/manifest+json",
};

export function pageRoute(folder: string): Route {
  const gzipped = new Map<string, Buffer>();
  return route("GET /*", {
    summary: "The dashboard",
    role: "anyone",
    produces: "application/octet-stream",
    unlisted: true,
    async handle({ request, reply }) {
      const path = request.url.replace(/\?.*/, "").replace(/^\/$/, `/${INDEX}`);
      const file = join(folder, path);
      const found = PLAIN_PATH.test(path) ? await stat(file).catch(() => undefined) : undefined;
      if (!found && path === `/${INDEX}`) throw new HttpError(503, "The dashboard is not built. Run `npm run build`.");
      if (!found?.isFile()) throw new HttpError(404, "There is nothing here. /api/v1/openapi.json lists the routes.");
      // npm gives every packed file one date, so the size and that date would not tell two versions apart.
      const etag = `W/"${found.size}-${found.ctimeMs}"`;
      // Vite puts a hash in the name of each asset.
      const caching = path.startsWith("/assets/") ? "public, max-age=31536000, immutable" : "no-cache";
      void reply.headers({
        etag,
        "cache-control": caching,
        vary: "accept-encoding",
        "content-type": TYPES[extname(path)] ?? "application/octet-stream",
      });
      if (request.headers["if-none-match"] === etag) return void reply.code(304);
      if (!acceptsGzip(request)) return readFile(file);
      const bytes = gzipped.get(path + etag) ?? (await promisify(gzip)(await readFile(file), { level: 9 }));
      if (gzipped.size >= MOST_KEPT) gzipped.clear();
      gzipped.set(path + etag, bytes);
      void reply.header("content-encoding", "gzip");
      return bytes;
    },
  });
}
