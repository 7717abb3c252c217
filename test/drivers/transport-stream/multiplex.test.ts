import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Multiplex } from "../../../drivers/transport-stream/multiplex.js";
import { valuesOf } from "../../../drivers/transport-stream/readings.js";
import { findPicture, VIDEO_CODECS } from "../../../drivers/transport-stream/video.js";
import { channelTable, section, SimulatedMultiplex } from "../../../src/simulator/transport-stream.js";

const simulated = (more) => new SimulatedMultiplex({ tsid: 0x1235, shortName: "K27AB-D", lines: 480, ...more });
const stretches = (source, count = 10) => Buffer.concat(Array.from({ length: count }, () => source.next()));
const carried = (source, pid, ...sections) => source.packets(pid, Buffer.concat([Buffer.from([0]), ...sections]));
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

function read(...chunks) {
  const multiplex = new Multiplex();
  for (const chunk of chunks.flat()) multiplex.push(chunk);
  return valuesOf(multiplex, true);
}

test.each([
  ["lost-programme", "programme 3 sends no pictures"],
  ["scrambled", "programme 3 is scrambled"],
  ["null-packets", "the stream has no programme table (PAT)"],
  ["bad-crc", "the stream has no programme table (PAT) with a good CRC"],
])("%s leaves nothing to watch", (fault, text) => {
  const values = read(stretches(simulated({ fault })));
  expect(values.program_present).toEqual({ value: 0, text });
  expect(values.video_height).toBeUndefined();
});

test("a table with a bad CRC is counted and never believed", () => {
  const values = read(stretches(simulated({ fault: "bad-crc" })));
  expect([values.crc_errors.value, values.tsid, values.short_name]).toEqual([20, undefined, undefined]);
});

test("the result is the same however the bytes are cut, and after rubbish", () => {
  const bytes = stretches(simulated(), 2);
  const whole = read(bytes);
  expect(whole).toMatchObject({ program_present: { value: 1 }, continuity_errors: { value: 0 } });
  fc.assert(
    fc.property(fc.integer({ min: 7, max: 3000 }), fc.integer({ min: 0, max: 187 }), (size, rubbish) => {
      const all = Buffer.concat([Buffer.alloc(rubbish, 0x48), bytes]);
      const chunks = Array.from({ length: Math.ceil(all.length / size) }, (_, i) =>
        all.subarray(i * size, (i + 1) * size),
      );
      expect(read(chunks)).toEqual(whole);
    }),
    { numRuns: 25 },
  );
});

describe("continuity", () => {
  const packets = () => simulated().packets(0x100, Buffer.alloc(184 * 40));
  const errors = (list) => read(list).continuity_errors.value;

  test("each lost packet is one error", () => {
    expect(read(stretches(simulated({ fault: "packet-loss" }))).continuity_errors.value).toBe(10);
  });

  test("a packet may come twice but not three times", () => {
    const list = packets();
    expect(errors(list.toSpliced(9, 0, list[9]))).toBe(0);
    expect(errors(list.toSpliced(9, 0, list[9], list[9]))).toBe(1);
  });

  test("an announced break is no error", () => {
    const list = packets().toSpliced(9, 3);
    expect(errors(list)).toBe(1);
    list[9].set([list[9][3] | 0x20, 1, 0x80], 3);
    expect(errors(list)).toBe(0);
  });

  test("packets marked as damaged are counted and not read", () => {
    const bytes = stretches(simulated());
    for (let at = 1; at < bytes.length; at += 188) bytes[at] |= 0x80;
    expect(read(bytes)).toMatchObject({
      transport_errors: { value: bytes.length / 188 },
      program_present: { value: 0, text: "most packets arrive damaged" },
    });
  });
});

describe("tables", () => {
  test("a channel table across packets, behind another table, gives this multiplex's names as plain text", () => {
    const source = simulated({ fault: "no-psip" });
    const names = ["K27AB-D", "Më\nTV  ", "A", "B", "C", "D"].map((shortName) => ({ shortName, tsid: 0x1235 }));
    const table = channelTable(0x1235, [...names, { shortName: "SISTER", tsid: 9 }]);
    const values = read(stretches(source), carried(source, 0x1ffb, section(0xc7, 0, Buffer.alloc(170)), table));
    expect(values.short_name).toEqual({ value: 6, text: "K27AB-D, MëTV, A, B, C, D" });
  });

  test("a whole sample with no channel table has no names", () => {
    expect(read(stretches(simulated({ fault: "no-psip" }))).short_name.value).toBe(0);
  });

  test("a new PAT replaces the old, but not before it is in force", () => {
    const after = (versionByte) => {
      const source = simulated();
      return read(stretches(source), carried(source, 0, section(0, 7, hex("0000 e010"), versionByte)));
    };
    expect(after(0xc2)).toMatchObject({ tsid: { value: 0x1235 }, program_present: { value: 1 } });
    expect(after(0xc3)).toMatchObject({
      tsid: { value: 7 },
      program_present: { text: expect.stringMatching(/empty/) },
    });
  });

  test("one free programme is enough, and a second of unknown size makes the height a lower bound", () => {
    const source = simulated({ lines: 240 });
    const picture = () => source.packets(0x41, hex("000001e0 0000 8000 00 00000109f0"));
    const values = read(
      stretches(source),
      carried(source, 0, section(0, 0x1235, hex("0004 e040 0005 e050"), 0xc1, 1)),
      carried(source, 0x40, section(2, 4, hex("e041 f002 0500 81 e044 f003 0a0100 1b e041 f000"))),
      picture(),
      picture(),
    );
    expect(values.program_present).toEqual({ value: 1, text: "2 of 3 with unscrambled video" });
    expect(values.video_height).toMatchObject({ value: 240, quality: "above" });
  });
});

test("no damage to packets, sound sections or video headers throws", () => {
  const sound = stretches(simulated(), 2);
  const damage = fc.array(fc.tuple(fc.nat(40), fc.nat(24), fc.nat(255)), { maxLength: 60 });
  fc.assert(
    fc.property(damage, fc.uint8Array({ maxLength: 300, size: "max" }), (changes, noise) => {
      const [bytes, body, source] = [Buffer.from(sound), Buffer.from(noise), simulated()];
      for (const [packet, at, value] of changes) bytes[packet * 188 + at] = value;
      const tables = [
        [0x30, 2],
        [0, 0],
        [0x1ffb, 0xc8],
      ].flatMap(([pid, id]) => carried(source, pid, section(id, 3, body)));
      expect([0, 1]).toContain(read(bytes, tables).program_present.value);
      for (const [type, start] of [
        [2, "b3"],
        [0x1b, "67"],
        [0x24, "4201"],
      ]) {
        const picture = findPicture(VIDEO_CODECS.get(type), Buffer.concat([hex(`000001${start}`), body]));
        expect(picture?.height ?? 16).toBeGreaterThanOrEqual(16);
      }
    }),
  );
});
