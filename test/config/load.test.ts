import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { packagePath } from "../../src/base/package.js";
import { loadConfig } from "../../src/daemon/config.js";
import { scratchDir, scratchFile } from "../support/cli.js";

const GOOD = `site: { id: ridge, name: Peña Ridge }
links:
  bus: { tcp: "127.0.0.1:502" }
transmitters:
  k27ab:
    channel: 27
    mask: full-service
    licensedPower: 500 W
    meters:
      amp:
        driver: modbus
        link: bus
        unit: 16
        points:
          temperature: { input: 2 }
`;

const load = (text: string | Buffer, env = {}) => loadConfig(scratchFile("site.yaml", text), env);

function errors(text: string, env = {}) {
  try {
    load(text, env);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message
      .replace(/^.*site\.yaml/gm, "")
      .split("\n")
      .slice(1);
  }
  return [];
}

test("the least config has the defaults, and its data beside it", () => {
  const file = scratchFile("site.yaml", "site: { id: a }\ntransmitters:\n  b: { channel: 2, mask: simple }\n");
  const { config, warnings } = loadConfig(file, {});
  expect(config).toMatchObject({ dataDir: join(dirname(file), "data"), http: { host: "127.0.0.1", port: 9794 } });
  expect(config.transmitters.b.timing).toEqual({ raiseAfterMs: 5000, clearAfterMs: 30_000 });
  expect(warnings).toEqual([expect.stringMatching(/:3: transmitters.b: Nothing watches/)]);
});

test("the shipped example is valid, with no warning", () => {
  expect(loadConfig(packagePath("config/example.yaml"), {}).warnings).toEqual([]);
});

describe("as people type it", () => {
  const utf16 = Buffer.from(`\ufeff${GOOD}`, "utf16le");
  test.each<[string, string | Buffer]>([
    ["a BOM and CRLF", `\ufeff${GOOD.replaceAll("\n", "\r\n")}`],
    ["UTF-16", utf16],
    ["UTF-16, big end first", Buffer.from(utf16).swap16()],
    ["Windows-1252", Buffer.from(GOOD, "latin1")],
    ["no-break spaces", GOOD.replaceAll(" ", "\u00a0")],
    ["a code block's fences", `\`\`\`yaml\n${GOOD}\`\`\`\n`],
    ["words in any case", GOOD.replace("full-service", "Full Service").replace("modbus", "MODBUS")],
    ["quoted and hexadecimal numbers", GOOD.replace("27\n", '"27"\n').replace("unit: 16", "unit: 0x10")],
    ["another unit", GOOD.replace("500 W", "0.5kW")],
  ])("%s", (_, text) => {
    const [typed, clean] = [load(text).config, load(GOOD).config];
    expect([typed.site, typed.links, typed.transmitters]).toEqual([clean.site, clean.links, clean.transmitters]);
  });

  test("an address as a manual prints it gets a question", () => {
    expect(load(GOOD.replace("input: 2", "holding: 40001")).warnings).toEqual([
      expect.stringMatching(/:15: .*zero-based/i),
    ]);
  });

  test("a guess at the encoding gets a warning", () => {
    expect(load(Buffer.from(GOOD, "latin1")).warnings).toEqual([expect.stringContaining("not UTF-8")]);
    expect([load(GOOD).warnings, load(utf16).warnings]).toEqual([[], []]);
  });

  test("a number keeps its form where it is a name", () => {
    expect(load("site: { id: 007, name: 1.10 }").config.site).toMatchObject({ id: "007", name: "1.10" });
  });
});

describe("errors", () => {
  test("all come at once, each with its line, key and fix", () => {
    const text = GOOD.replace("channel: 27", "channel: 99")
      .replace("full-service", "stringant")
      .replace("licensedPower", "licencedPower")
      .replace("link: bus", "link: buss");
    expect(errors(text)).toEqual([
      expect.stringMatching(/^:6: transmitters.k27ab.channel: .*from 2 to 69/),
      expect.stringMatching(/^:7: transmitters.k27ab.mask: .*Did you mean "stringent"/),
      ':8: transmitters.k27ab.licencedPower: Unknown key. Did you mean "licensedPower"?',
      expect.stringMatching(/^:12: transmitters.k27ab.meters.amp.link: .*Did you mean "bus"/),
    ]);
  });

  test.each([
    [GOOD.replace("  bus", "\tbus"), /^:3: .*tab.*spaces/],
    [`${GOOD}    channel: 28\n`, /^:16: channel: It is given twice/],
    [`${GOOD}    limits: { temprature: { warnAbove: 1 } }\n`, /^:16: .*Did you mean "temperature"/],
    [`${GOOD}    limits: { temperature: { warnAbove: 9, criticalAbove: 8 } }\n`, /^:16: .*swapped/],
    [GOOD.replace("k27ab", "status"), /^:5: .*name is taken/],
    [GOOD.replace("k27ab", "a/b"), /^:5: .*letters, digits/],
    [GOOD.replace("links:", "links:\n  a: { serial: tty }\n  b: { serial: ./tty }"), /^:4: .*same port/],
    [GOOD.replace("name: Peña Ridge", "timezone: Mountain"), /^:1: site.timezone: .*America\/Denver/],
    ["", /^:1: site.id: This key is missing/],
    ["- a\n", /^:1: Give keys and values/],
  ])("case %#", (text, message) => {
    expect(errors(text)).toEqual([expect.stringMatching(message)]);
  });
});

describe("variables", () => {
  test("a value is text, never YAML, and works inside braces", () => {
    const { site } = load("site: { id: ${ID}, name: ${NAME} $${ID} }", { ID: "a", NAME: "x }\nb: [" }).config;
    expect(site).toMatchObject({ id: "a", name: "x }\nb: [ ${ID}" });
  });

  test("an unset one is one error, and one in a comment is none", () => {
    expect(errors("# ${OTHER}\nsite:\n  id: ${ID}\n")).toEqual([expect.stringMatching(/^:3: .*ID is not set/)]);
  });

  test("a bad one is named and not shown", () => {
    const secret = 'se"cret'.repeat(20);
    expect(errors("site: { id: a }\nhttp: { port: '${PORT}' }", { PORT: secret }).join()).not.toMatch(/cret/);
  });

  test.each(["ID", "secret_ID"])("the systemd credential %s stands in for the environment", (name) => {
    const CREDENTIALS_DIRECTORY = dirname(scratchFile(name, "ridge\n"));
    expect(load("site:\n  id: ${ID}", { CREDENTIALS_DIRECTORY }).config.site.id).toBe("ridge");
  });
});

describe("limits of the file itself", () => {
  const laughs = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`);
  test.each([
    ["aliases that multiply", `a0: &a0 x\n${laughs.join("\n")}`, /aliases/],
    ["an alias inside itself", "site: &a [*a]", /aliases/],
    ["deep nesting", `site: ${"[".repeat(50_000)}`, /limit of 64 levels/],
    ["3,000 brackets that are closed", `#\nsite: ${"[".repeat(3000)}${"]".repeat(3000)}`, /:2: .*limit of 64 levels/],
    ["deep lists with no brackets", `site:\n${"- ".repeat(3000)}x`, /limit of 64 levels/],
    ["size", `#${"x".repeat(5 * 2 ** 20)}`, /over the limit of 4 MB/],
  ])("%s", (_, text, message) => {
    expect(() => load(text)).toThrow(message);
  });

  test("no damage to a config gives anything but a config or a clear error", () => {
    const dir = scratchDir();
    const scrap = fc.constantFrom(
      "",
      ":",
      "\n",
      " ",
      "{",
      "[",
      "- ",
      "*a",
      "&a ",
      "~",
      '"',
      "!!set ",
      "__proto__",
      "<<: ",
    );
    const edits = fc.array(fc.tuple(fc.nat(GOOD.length), fc.nat(20), scrap), { maxLength: 4 });
    const property = fc.property(edits, (changes) => {
      const text = changes.reduce((rest, [at, cut, put]) => rest.slice(0, at) + put + rest.slice(at + cut), GOOD);
      try {
        expect(loadConfig(scratchFile("site.yaml", text, dir), {}).config.site.id).toBeTypeOf("string");
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 794, numRuns: 500 });
  });
});
