import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

const MOST_AT_A_SMALL_SITE = 20;
const MOST_AT_A_MEDIUM_SITE = 500;
/** Both halves. With less, a medium site spends half as long again collecting; more only costs memory. */
const MEDIUM_YOUNG_BYTES = 8 * 2 ** 20;
const MOST_BALLAST = 1000;

const youngBytes = (): number =>
  getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_size ?? Infinity;

/** The young generation cannot be given a size from inside, but it doubles whenever enough of it survives. */
function growYoungTo(bytes: number): void {
  setFlagsFromString("--semi-space-growth-factor=2");
  const ballast: number[][] = [];
  while (youngBytes() < 0.75 * bytes && ballast.length < MOST_BALLAST) ballast.push(new Array<number>(4096).fill(0));
}

/**
 * V8 sizes its heap for a desktop, and would hold some 30 MB of young garbage for good. But the more transmitters, the
 * more each collection costs, so larger sites get more room. These flags are read at each use, so unlike
 * --max-semi-space-size they work from inside the program, however it was started.
 * Call it before loading anything large: the young generation stays at the size that it has reached.
 */
export function sizeHeapFor(transmitters: number): void {
  const [isSmall, isLarge] = [transmitters <= MOST_AT_A_SMALL_SITE, transmitters > MOST_AT_A_MEDIUM_SITE];
  setFlagsFromString(isSmall ? "--optimize-for-size" : "--no-optimize-for-size");
  // The baseline compiler's code takes 4 MB, and saves a small site no time.
  setFlagsFromString(isSmall ? "--no-sparkplug" : "--sparkplug");
  if (!isSmall) growYoungTo(MEDIUM_YOUNG_BYTES);
  setFlagsFromString(`--semi-space-growth-factor=${isLarge ? 2 : 1}`);
  // Left to itself, the old generation may reach four times what is in use.
  setFlagsFromString(`--heap-growing-percent=${isSmall ? 10 : isLarge ? 40 : 30}`);
  // The compiler's threads keep the memory of their largest job: 4 MB more at V8's own limit of 920.
  setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${isLarge ? 920 : 200}`);
}
