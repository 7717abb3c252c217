import { describe, expect, test } from "vitest";
import { command, message } from "../../../drivers/rf-explorer/messages.js";
import { RfExplorerSimulator } from "../../../src/simulator/rf-explorer.js";
import { judge } from "../../../src/spectrum/judge.js";
import {
  analyzerOn,
  expectViolation,
  linkTo,
  modelled,
  STRINGENT,
  SWEEP,
  widestStepHz,
} from "../../support/analyzers.js";

const bytes = (text) => Buffer.from(text, "latin1");

async function bench({ model = "plus", kind = "tcp", options = {} } = {}) {
  const { station, frontEnd } = modelled({}, { inputDbm: -20 });
  const simulator = new RfExplorerSimulator(frontEnd, model, 2);
  return { station, simulator, analyzer: await analyzerOn(await linkTo(simulator, kind), "rf-explorer", options) };
}

/** All but the skipped messages of a stream that comes a byte at a time. */
function messagesOf(stream) {
  const found = [];
  for (let start = 0, end = 1; end <= stream.length;) {
    const parsed = end > start ? message(stream.subarray(start, end)) : undefined;
    if (!parsed) end++;
    else if (((start += parsed.usedBytes), parsed.value.type !== "other")) found.push(parsed.value);
  }
  return found;
}

test.each(["plus", "basic"])("the %s model finds a violation within 0.5 dB through a pty", async (model) => {
  const { station, analyzer } = await bench({ model, kind: "serial" });
  station.set("overdrive", true);
  // A sample detector scatters: at 32 sweeps, some seeds miss by more.
  const trace = await analyzer.sweep({ ...SWEEP, average: 100 });
  expect(trace).toMatchObject({ detector: "sample", attenuationDb: 0 });
  expect(trace.rbwHz).toBeLessThanOrEqual(30e3);
  expect(widestStepHz(trace)).toBeLessThanOrEqual(trace.rbwHz);
  expect(judge(trace, STRINGENT).bands).toHaveLength(26);
  expectViolation(trace, station);
});

test("levels allow for the input stage and the offset, and the operator's stage comes back", async () => {
  const { simulator, analyzer } = await bench();
  simulator.panel.offsetDb = 3;
  const padded = await analyzer.sweep({ ...SWEEP, attenuationDb: 10 });
  expect(padded.attenuationDb).toBe(30);
  expect(judge(padded, STRINGENT).channelPowerDbm).toBeCloseTo(-17, 0);
  expect((await analyzer.sweep(SWEEP)).attenuationDb).toBe(0);
});

test("a range beyond the module is refused", async () => {
  const { analyzer } = await bench();
  await expect(analyzer.sweep({ ...SWEEP, stopHz: 1100e6 })).rejects.toThrow(/covers 0.05 to 960 MHz/);
});

test("silence is reported with the baud rate to check", async () => {
  const { simulator, analyzer } = await bench({ options: { sweepTimeout: "200ms" } });
  simulator.mute = true;
  await expect(analyzer.sweep(SWEEP)).rejects.toThrow(/baud: 500000/);
});

describe("faults reported from the field", () => {
  test("RFExplorer-for-Python 31: a count of 128 to 255 points goes out as one byte", async () => {
    expect(command("Cj", 0, 0x80).toString("hex")).toBe("2306436a0080");
    const { analyzer } = await bench();
    expect((await analyzer.sweep({ ...SWEEP, stopHz: SWEEP.startHz + 199 * 22.5e3 })).levelDb).toHaveLength(200);
  });

  test("RFExplorer-for-Python 30: setting the points moves the range, and an unchanged range gets no echo", async () => {
    const { analyzer } = await bench();
    for (const rbwHz of [30e3, 30e3, 10e3]) {
      expect((await analyzer.sweep({ ...SWEEP, rbwHz })).frequencyHz[0]).toBe(SWEEP.startHz);
    }
  });

  test.each([
    ["RFExplorer-for-Python 21: calibration data", "$Cc\x03$S\x01\r\n"],
    ["RFExplorer-for-Python 10: the tail of a sweep", "\xb7\xb8#\xbd$\xc0(xyz#abc"],
    ["an abandoned sweep", "$z\x07\x08\xc8\xc7\xff\xfe\xff\xfe\x00"],
    ["a screen dump", `$D${"#a1\r\n$S\x01".repeat(128)}\r\n`],
    ["a frame that lost a byte", "$S\x04\xc8\xc7\xc6\r\n"],
  ])("%s is passed over", (_, junk) => {
    expect(messagesOf(bytes(`${junk}#a0\r\n$S\x04\r\n#$\r\n`))).toEqual([
      { type: "input", stage: 0 },
      { type: "sweep", samples: bytes("\r\n#$") },
    ]);
  });

  test("old firmware states no RBW, and $s counts in sixteens", () => {
    const line = "#C2-F:0431000,0090090,-010,-120,0112,0,000,0000050,0960000,0959950\r\n";
    const [{ config }, { samples }] = messagesOf(bytes(`${line}$s\x07${"x".repeat(112)}\r\n`));
    expect(config).toMatchObject({ startHz: 431e6, stepHz: 90090, points: 112, rbwHz: null, calculator: null });
    expect(samples).toHaveLength(112);
  });

  test("sweeps of another length are left out", async () => {
    const { simulator, analyzer } = await bench();
    simulator.tamper = (frame) => Buffer.concat([bytes(`$S\x70${"\x10".repeat(112)}\r\n`), frame]);
    expect(judge(await analyzer.sweep(SWEEP), STRINGENT).channelPowerDbm).toBeCloseTo(-20, 0);
  });

  test("a restart drops that sweep alone", async () => {
    const { simulator, analyzer } = await bench();
    simulator.tamper = (frame) => Buffer.concat([frame, bytes("(C) Ariel Rocholl 2010-2020\r\n")]);
    await expect(analyzer.sweep(SWEEP)).rejects.toThrow(/restarted/);
    simulator.tamper = undefined;
    expect(judge(await analyzer.sweep(SWEEP), STRINGENT).signal).toBe("present");
  });
});
