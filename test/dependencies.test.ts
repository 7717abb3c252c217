import { readFileSync } from "node:fs";
import semver from "semver";
import { expect, test } from "vitest";
import { packagePath } from "../src/base/package.js";

// light-my-request is listed in package.json only to hold fastify to a release of it that passes this.
test("every dependency accepts the oldest Node that the package claims", () => {
  const { packages } = JSON.parse(readFileSync(packagePath("package-lock.json"), "utf8"));
  const oldest = semver.minVersion(packages[""].engines.node);
  const refusing = Object.keys(packages).filter(
    (name) => !semver.satisfies(oldest, packages[name].engines?.node ?? "*"),
  );
  expect(refusing).toEqual([]);
});
