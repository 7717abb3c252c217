import { execFileSync } from "node:child_process";
import { isIP } from "node:net";
import { join } from "node:path";
import { scratchDir } from "../../support/cli.js";

/** The files of a self-signed certificate for an IP address, or for a name. */
export function certificate(subject: string, dir = scratchDir()) {
  const [cert, key] = [join(dir, "cert.pem"), join(dir, "key.pem")];
  const request = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${subject}`.split(" ");
  const altName = `subjectAltName=${isIP(subject) ? "IP" : "DNS"}:${subject}`;
  execFileSync("openssl", [...request, "-addext", altName, "-out", cert, "-keyout", key], {
    stdio: "pipe",
  });
  return { cert, key };
}
