import { expect, test } from "vitest";
import { DATATYPES } from "../../drivers/capture/datatypes.js";
import { sourceOf } from "../../src/base/source.js";
import { isCapture } from "../../src/iq/formats/detect.js";
import { readCapture } from "../../src/iq/formats/index.js";
import { riffChunk, sigmfMeta, tar, TUNING, wav } from "../support/captures.js";

const COUNT = 20_000;
const ramp = (count: number) => Buffer.from(Int16Array.from({ length: 2 * count }, (_, i) => i % 30_000).buffer);
const DATA = ramp(COUNT);

function read(name: string, bytes: Buffer, more = {}, others = {}) {
  return readCapture(sourceOf(bytes), { name, beside: (other) => others[other] && sourceOf(others[other]), ...more });
}
const pair = (meta: Buffer, data = DATA) => read("a.sigmf-meta", meta, {}, { "a.sigmf-data": data });
const startOf = ({ capture }) => [capture.samples.length / 2, ...capture.samples.subarray(0, 2).map((v) => v * 32768)];

test.each(DATATYPES)("%s is scaled to ±1", (datatype) => {
  const [, kind, bits, order = "le"] = /^c(.)(\d+)_?(.e)?$/.exec(datatype);
  const width = Number(bits) / 8;
  const method = kind === "f" ? (width === 4 ? "Float" : "Double") : kind === "u" ? "UInt" : "Int";
  const bytes = Buffer.alloc(2 * COUNT * width);
  const coded = (value: number) => (kind === "f" ? value : (value + Number(kind === "u")) * 2 ** (Number(bits) - 1));
  [0.5, -0.25].forEach((value, i) => bytes[`write${method}${order.toUpperCase()}`](coded(value), i * width, width));
  const { samples } = read("a.iq", bytes, { ...TUNING, datatype }).capture;
  expect([samples[0], samples[1]]).toEqual([expect.closeTo(0.5, 2), expect.closeTo(-0.25, 2)]);
});

test("every container gives the same samples and tuning", () => {
  const auxi = Buffer.alloc(68);
  auxi.writeUInt32LE(551e6, 32);
  const ds64 = Buffer.alloc(28);
  ds64.writeBigUInt64LE(BigInt(DATA.length), 8);
  const long = `${"folder/".repeat(20)}a`;
  const files = [
    pair(sigmfMeta()),
    read("dir/a.sigmf-data", DATA, {}, { "a.sigmf-meta": sigmfMeta(), "a.sigmf-data": DATA }),
    read("a.cs16", DATA, TUNING),
    read("SDRSharp_20260101_120000Z_551000kHz_IQ.wav", wav(DATA, { more: [riffChunk("LIST", Buffer.alloc(5))] })),
    read("stopped.wav", wav(DATA, { more: [riffChunk("auxi", auxi)], size: 0 })),
    read(
      "baseband_551000000Hz.wav",
      Buffer.concat([wav(DATA, { magic: "RF64", size: 2 ** 32 - 1, more: [riffChunk("ds64", ds64)] }), DATA]),
    ),
    read(
      "a.sigmf",
      tar([
        ["a/._a.sigmf-meta", DATA],
        ["a/a.sigmf-data", DATA],
        ["a/a.sigmf-meta", sigmfMeta()],
      ]),
    ),
    read(
      "a.sigmf",
      tar([
        ["pax", Buffer.from(`162 path=${long}.sigmf-meta\n`), "x"],
        ["cut", sigmfMeta()],
        ["././@LongLink", Buffer.from(`${long}.sigmf-data\0`), "L"],
        ["cut", DATA],
      ]),
    ),
    read(
      "a.sigmf-meta",
      sigmfMeta({ "core:dataset": "b.bin", "core:trailing_bytes": 3 }, [
        { "core:frequency": 551e6, "core:header_bytes": 5 },
      ]),
      {},
      {
        "b.bin": Buffer.concat([Buffer.from("heads"), DATA, Buffer.from("end")]),
      },
    ),
  ];
  for (const file of files) {
    expect([startOf(file), file.warnings]).toEqual([[COUNT, 0, 1], []]);
    expect(file.capture).toMatchObject(TUNING);
  }
});

test("a retune or a gap is never read across, and one of several receivers is read", () => {
  const at = (start: number, more = {}) => ({ "core:sample_start": start, "core:frequency": 551e6, ...more });
  const retuned = pair(sigmfMeta({}, [at(0, { "core:frequency": 500e6 }), at(1000), at(9000)]));
  expect([startOf(retuned), retuned.capture.centreHz]).toEqual([[19_000, 2000, 2001], 551e6]);
  const gap = pair(sigmfMeta({}, [at(0, { "core:global_index": 0 }), at(18_000, { "core:global_index": 50_000 })]));
  expect([startOf(gap)[0], gap.warnings]).toEqual([18_000, [expect.stringMatching(/2 stretches/)]]);
  expect(pair(sigmfMeta({ "core:num_channels": 2 }), ramp(2 * COUNT)).capture.samples[2] * 32768).toBe(4);
});

test("of a terabyte, 25 ms is read and the last 20 ms used", () => {
  let asked = 0;
  const source = { size: 2 ** 40, read: (_, length) => ((asked += length), ramp(length / 4)) };
  const file = readCapture(source, { name: "a.cs16", ...TUNING });
  expect([asked, startOf(file), Math.round(file.recordedS)]).toEqual([800_512, [160_000, 20_000, 20_001], 34_360]);
});

test.each([
  ["a WAV", () => read("551MHz.wav", wav(DATA).subarray(0, -400))],
  [
    "an archive",
    () =>
      read(
        "a.sigmf",
        tar([
          ["a.sigmf-meta", sigmfMeta()],
          ["a.sigmf-data", DATA],
        ]).subarray(0, -2000),
      ),
  ],
  ["half a sample", () => pair(sigmfMeta(), DATA.subarray(0, -2))],
])("%s cut short is read, and said to be truncated", (_, work) => {
  expect(work().cutShort).toMatch(/truncated/);
});

test.each([
  [/is empty/, () => read("a.cs16", Buffer.alloc(0), TUNING)],
  [/too short: it lasts 1 ms/, () => pair(sigmfMeta(), DATA.subarray(0, 32_000))],
  [/too short.*truncated/, () => read("551MHz.wav", wav(DATA).subarray(0, 4000))],
  [/Give --sample-rate, --center and --datatype/, () => read("a.iq", DATA)],
  [/does not state its centre frequency/, () => read("a.wav", wav(DATA))],
  [/with its unit, such as 8MHz/, () => read("a.cs16", DATA, { ...TUNING, sampleRateHz: 8 })],
  [/with its unit, such as 551MHz/, () => read("a.cs16", DATA, { ...TUNING, centreHz: 551 })],
  [/is not cf32_le/, () => read("a.cf32", Buffer.alloc(8 * COUNT, 0xff), TUNING)],
  [/1 channel, and IQ has two/, () => read("551MHz.wav", wav(DATA, { channels: 1 }))],
  [/24-bit/, () => read("551MHz.wav", wav(DATA, { bits: 24 }))],
  [/real samples/, () => pair(sigmfMeta({ "core:datatype": "ri16_le" }))],
  [/truncated, or is not SigMF/, () => pair(sigmfMeta().subarray(0, 50))],
  [/Correct global > core:sample_rate/, () => pair(sigmfMeta({ "core:sample_rate": "fast" }))],
  [/"a.sigmf-data" is missing/, () => read("a.sigmf-meta", sigmfMeta())],
  [
    /"a.sigmf-data" is missing/,
    () =>
      read(
        "a.sigmf",
        tar([
          ["a.sigmf-meta", sigmfMeta()],
          ["a.sigmf-data", DATA, "2"],
        ]),
      ),
  ],
  ...["../b", "/b", "c\\b", "..", "C:b"].map((name) => [
    /names a file elsewhere/,
    () => pair(sigmfMeta({ "core:dataset": name })),
  ]),
])("refused: %s", (message: RegExp, work: () => unknown) => {
  expect(work).toThrow(message);
});

test("text is a trace, whatever it is called and whatever is stated", () => {
  const text = sourceOf(Buffer.from("548000000,-50\n".repeat(100)));
  expect([isCapture(text, { name: "a.raw" }), isCapture(text, { name: "a.csv", ...TUNING })]).toEqual([false, false]);
  expect([isCapture(sourceOf(DATA), { name: "a.raw" }), isCapture(sourceOf(wav(DATA)), { name: "-" })]).toEqual([
    true,
    true,
  ]);
});
