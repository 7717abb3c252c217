import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { ConfigFile } from "../../src/commissioning/editing/config-file.js";
import { draftOf, edited } from "../../src/commissioning/editing/yaml.js";
import { readDocument } from "../../src/config/document.js";
import { withValue } from "../../src/config/draft.js";
import { loadConfig } from "../../src/daemon/config.js";
import { withoutNotifier } from "../../src/web/setup/notifiers.js";
import { scratchDir, scratchFile } from "../support/cli.js";

const change = (text: string, path: string, value: unknown) =>
  edited(text, withValue(draftOf(text), path.split("."), value));
const SITE = "site: { id: ridge }\ntransmitters:\n  a: { channel: 27, mask: simple }\n";

function save(file: string, path: string, value: unknown) {
  const opened = new ConfigFile(file, loadConfig);
  opened.save(withValue(opened.draft, path.split("."), value));
  return readFileSync(file, "utf8");
}

test.each(["example", "demo"])("one change to the %s config changes one line", (name) => {
  const text = readFileSync(packagePath(`config/${name}.yaml`), "utf8");
  const lines = (each: string) => each.split("\n").map((line) => line.trim());
  expect(lines(change(text, "transmitters.k27ab.channel", "28"))).toEqual(
    lines(text.replace("channel: 27", "channel: 28")),
  );
});

test("numbers, empty keys, variables and a wider indent stay as they were typed", () => {
  const text = "a:\n    id: 007\n    tsid: 0x1235\n    empty:\n    b: { url: ${URL}, was: 1 }\n";
  expect(change(text, "a.b.was", "2")).toBe(text.replace("was: 1", "was: 2"));
});

test.each([
  ["a.x", "9"],
  ["b.x", "9"],
  ["c.x", "9"],
  ["c.x", undefined],
  ["c.deep.y", "9"],
  ["a.deep.y", "9"],
  ["a", undefined],
])("with anchors and merges, setting %s to %s changes nothing else", (path, value) => {
  const text = "a: &a\n  x: 1\n  deep: &d { y: 2 }\nb: *a\nc:\n  <<: *a\n  z: *d # kept\n";
  const result = change(text, path, value);
  expect(draftOf(result)).toEqual(withValue(draftOf(text), path.split("."), value));
  expect(result).toContain("# kept");
});

test.each(["null", "True", "007", "1.10", "a: #b", "*x", "${HOME}", "$${A}", ' it\'s "so" ', "a\nb", "[1]"])(
  "%j is read back as it was typed, as a name and as a secret",
  (typed) => {
    const file = scratchFile("site.yaml", SITE);
    save(file, "site.name", typed);
    const text = save(file, "mqtt", { url: "mqtt://127.0.0.1", username: "me", password: typed });
    expect(text).toContain('password: "${MQTT_PASSWORD}"');
    expect(loadConfig(file).config).toMatchObject({ site: { name: typed }, mqtt: { password: typed } });
  },
);

test("a secret is private, takes no other's place, and is found where systemd hands it over", () => {
  const file = scratchFile("site.yaml", SITE);
  const folder = join(dirname(file), "credentials");
  save(file, "notify.ops", { type: "slack", url: "https://example.com/first" });
  const text = save(file, "notify.ops.url", "https://example.com/second");
  expect([readdirSync(folder), text.includes("example.com")]).toEqual([["OPS_URL", "OPS_URL_2"], false]);
  expect([folder, join(folder, "OPS_URL_2")].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  const CREDENTIALS_DIRECTORY = dirname(scratchFile("secret_OPS_URL_2", readFileSync(join(folder, "OPS_URL_2"))));
  expect(readDocument(Buffer.from(text), { CREDENTIALS_DIRECTORY }).data.notify.ops.url).toBe(
    "https://example.com/second",
  );
});

test("a file keeps its mode, its line ends and its link", () => {
  const file = scratchFile("real.yaml", SITE.replaceAll("\n", "\r\n"));
  const link = join(scratchDir(), "site.yaml");
  chmodSync(file, 0o640);
  symlinkSync(file, link);
  expect(save(link, "transmitters.a.channel", "28")).toBe(SITE.replace("27", "28").replaceAll("\n", "\r\n"));
  expect([lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777]).toEqual([true, 0o640]);
});

test("nothing is written over a change made meanwhile, over broken YAML, or for a draft with an error", () => {
  const file = scratchFile("site.yaml", SITE);
  expect(() => save(file, "notify.ops", { type: "slack", url: "secret" })).toThrow(/starts with http/);
  const opened = new ConfigFile(file, loadConfig);
  writeFileSync(file, "site: { id: ridge\n");
  expect(() => opened.save(withValue(opened.draft, ["site", "name"], "Ridge"))).toThrow(/changed meanwhile/);
  expect(() => new ConfigFile(file, loadConfig)).toThrow(/:1: The { on this line is never closed/);
  expect([readdirSync(dirname(file)), readFileSync(file, "utf8")]).toEqual([["site.yaml"], "site: { id: ridge\n"]);
});

test("a notifier that is removed leaves its routes, and whoever came after it moves up", () => {
  const routes = [{ to: ["a", "b"] }, { to: "a" }, { to: "a", escalate: [{ after: "5min", to: "b" }] }, { to: "b" }];
  expect(withoutNotifier({ notify: { a: {}, b: {} }, routes }, "a")).toEqual({
    notify: { b: {} },
    routes: [{ to: ["b"] }, { to: ["b"] }, { to: "b" }],
  });
});
