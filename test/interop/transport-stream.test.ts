import { execFile, spawn } from "node:child_process";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../../src/base/clock.js";
import { SimulatedMultiplex } from "../../src/simulator/transport-stream.js";
import { scratchFile } from "../support/cli.js";
import { freeUdpPort, readStream, streamMeter } from "../support/transport-stream.js";

const words = (text) => text.split(" ").filter(Boolean);
const run = (program, args) =>
  promisify(execFile)(program, words(`-v error ${args}`), { encoding: "buffer", maxBuffer: 2 ** 26 });
const ffmpeg = async (args) => (await run("ffmpeg", `${args} -mpegts_transport_stream_id 4661 -f mpegts -`)).stdout;
const bars = (size) => `-f lavfi -i smptebars=size=${size}:rate=30:duration=0.2`;
const TONE = "-f lavfi -i sine=duration=3";
const X264 = "-c:v libx264 -preset veryfast";
const X265 = "-c:v libx265 -preset ultrafast -x265-params log-level=none";

test.each([
  ["704x480i MPEG-2", `${bars("704x480")} -c:v mpeg2video -flags +ilme+ildct -muxrate 19392658`],
  ["1280x720p MPEG-2", `${bars("1280x720")} -c:v mpeg2video`],
  ["352x240p MPEG-2", `${bars("352x240")} -c:v mpeg2video`],
  ["1920x1080i H.264", `${bars("1920x1080")} ${X264} -flags +ilme+ildct`],
  ["854x480p H.264", `${bars("854x480")} ${X264} -profile:v baseline`],
  ["640x478p H.264", `${bars("640x478")} ${X264} -pix_fmt yuv422p -x264-params cqm=jvt`],
  [
    "642x362p H.264",
    `${bars("642x362")} ${X264} -pix_fmt yuv444p -x264-params cqm4=${Array.from({ length: 16 }, (_, i) => 9 + i)}`,
  ],
  ["854x482p HEVC", `${bars("854x482")} ${X265}`],
  ["640x360p HEVC", `${bars("640x360")} ${X265}:temporal-layers=3 -pix_fmt yuv420p10le`],
  ["720x480i HEVC", `${bars("720x240")} ${X265}:interlace=tff`],
])("reads %s from ffmpeg", async (text, args) => {
  expect(await readStream(await ffmpeg(args))).toMatchObject({
    program_present: { value: 1 },
    video_height: { text },
    tsid: { value: 4661 },
    continuity_errors: { value: 0 },
    crc_errors: { value: 0 },
  });
});

test("sound alone is no programme", async () => {
  const { program_present } = await readStream(await ffmpeg(`${TONE} -c:a ac3 -muxrate 1000000`));
  expect(program_present).toMatchObject({ value: 0, text: "programme 1 has no video stream" });
});

test("the best of several programmes gives the height", async () => {
  const inputs = `${bars("352x240")} ${bars("704x480")} ${TONE} -map 0 -map 1 -map 2 -c:v mpeg2video -c:a ac3`;
  expect(await readStream(await ffmpeg(`${inputs} -program st=0 -program st=1 -program st=2`))).toMatchObject({
    program_present: { text: "2 of 3 with unscrambled video" },
    video_height: { value: 480, quality: "good" },
  });
});

test.each([
  ["mpegts", ""],
  ["mpegts", "?pkt_size=1316"],
  ["rtp_mpegts", "?pkt_size=1400"],
])("joins ffmpeg's live %s%s over UDP in mid-stream", async (format, query) => {
  const url = `udp://127.0.0.1:${await freeUdpPort()}`;
  const live = `-v error -re -f lavfi -i smptebars=size=704x480:rate=30 -c:v mpeg2video -g 6 -f ${format} ${url}${query}`;
  const sender = spawn("ffmpeg", words(live), { stdio: "ignore" });
  onTestFinished(() => void sender.kill("SIGKILL"));
  const { read } = await streamMeter({ url, sample: "1s" }, systemClock);
  await expect.poll(read).toMatchObject({ program_present: { value: 1 }, video_height: { value: 480 } });
});

test("ffmpeg decodes the simulator's multiplex without complaint", async () => {
  const source = new SimulatedMultiplex({ tsid: 4661, shortName: "K27AB-D", lines: 480 });
  const path = scratchFile("own.ts", Buffer.concat(Array.from({ length: 10 }, () => source.next())));
  const { stdout, stderr } = await run("ffprobe", `-count_frames -show_programs -of json ${path}`);
  expect(stderr.toString()).toBe("");
  expect(JSON.parse(stdout.toString()).programs).toMatchObject([
    { program_num: 3, streams: [{ codec_name: "mpeg2video", width: 704, height: 480, nb_read_frames: "30" }] },
  ]);
});
