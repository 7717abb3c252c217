import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratchDir } from "../../support/cli.js";

/** The files of a self-signed certificate for an IP address. */
export function certificate(address: string) {
  const dir = scratchDir();
  const [cert, key] = [join(dir, "cert.pem"), join(dir, "key.pem")];
  const request = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test`.split(" ");
  execFileSync("openssl", [...request, "-addext", `subjectAltName=IP:${address}`, "-out", cert, "-keyout", key], {
    stdio: "pipe",
  });
  return { cert, key };
}
