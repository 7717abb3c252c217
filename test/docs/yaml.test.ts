/** Each YAML example is a config from its top level, to be merged into a site that has one transmitter. */
import { beforeAll, expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { isRaw } from "../../src/config/raw.js";
import { loadConfig } from "../../src/daemon/config.js";
import { loadFleetConfig } from "../../src/fleet/config.js";
import { SIX_POLES, touchstoneOf } from "../../src/simulator/two-samples.js";
import { hashPassword } from "../../src/web/access/passwords.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { blocksOf, MANUAL } from "./markdown.js";

const meters = { spare: { driver: "snmp", host: "192.0.2.1", points: { spare: { oid: "1.3.6.1.4.1.32473.9.0" } } } };
const SITE = { site: { id: "ridge" }, transmitters: { k27ab: { channel: 27, mask: "stringent", meters } } };
/** Any other kind of file says so on its first line. */
const [OF_A_FLEET, OF_PROMETHEUS] = ["# fleet.yaml\n", "# prometheus.yml\n"];

const EXAMPLES = Object.entries(MANUAL).flatMap(([page, text]) =>
  blocksOf(text, /^ya?ml$/).map((example, i) => [i + 1, page, example] as const),
);

let passwordHash: string;
beforeAll(async () => {
  passwordHash = await hashPassword("a password");
});

function merged(base: unknown, more: unknown) {
  if (!isRaw(base) || !isRaw(more)) return more;
  return { ...base, ...Object.fromEntries(Object.keys(more).map((key) => [key, merged(base[key], more[key])])) };
}

/** With the secrets and files that its reader would have. Gives the warnings. */
function load(example: string) {
  const data = parse(example.replaceAll("scrypt:…", passwordHash).replaceAll("sha256:…", `sha256:${"0".repeat(64)}`));
  if (example.startsWith(OF_PROMETHEUS)) return [];
  const valueOf = (name: string) => (name.endsWith("URL") ? "https://example.com/ping" : "0123456789abcdef".repeat(2));
  const env = Object.fromEntries([...example.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [name, valueOf(name)]));
  const dir = scratchDir();
  scratchFile("filter.s2p", touchstoneOf(SIX_POLES, 551e6), dir);
  const [loader, config] = example.startsWith(OF_A_FLEET) ? [loadFleetConfig, data] : [loadConfig, merged(SITE, data)];
  return loader(scratchFile("example.yaml", stringify(config), dir), env).warnings;
}

test.each(EXAMPLES)("example %i of %s loads with no warning", (_, _page, example) => {
  expect(load(example)).toEqual([]);
});

test("an example with a wrong key, or a link that it does not give, is refused", () => {
  expect(() => load("transmitters: { k27ab: { licencedPower: 500 W } }")).toThrow(/licencedPower: Unknown key/);
  expect(() => load("transmitters: { k27ab: { analyzer: { driver: scpi, link: a } } }")).toThrow(/no link "a"/);
  expect(() => load(`${OF_A_FLEET}mqtt: { uri: "mqtt://a" }`)).toThrow(/uri: Unknown key/);
});
