import { setFlagsFromString } from "node:v8";

const MOST_AT_A_SMALL_SITE = 20;
const MOST_AT_A_MEDIUM_SITE = 500;

/**
 * V8 sizes its heap for a desktop, and would hold some 30 MB of young garbage for good. But the more transmitters, the
 * more each collection costs, so the largest sites get V8's own settings. These flags are read at each use, so unlike
 * --max-semi-space-size they work from inside the program, however it was started.
 * Call it before loading anything large: the young generation stays at the size that it has reached.
 */
export function sizeHeapFor(transmitters: number): void {
  const [isSmall, isLarge] = [transmitters <= MOST_AT_A_SMALL_SITE, transmitters > MOST_AT_A_MEDIUM_SITE];
  setFlagsFromString(`--semi-space-growth-factor=${isSmall ? 1 : 2}`);
  setFlagsFromString(isSmall ? "--optimize-for-size" : "--no-optimize-for-size");
  // At 0, the old generation may reach four times what is in use.
  setFlagsFromString(`--heap-growing-percent=${isSmall ? 10 : isLarge ? 0 : 30}`);
  // The compiler's threads keep the memory of their largest job: 4 MB more at V8's own limit of 920.
  setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${isLarge ? 920 : 200}`);
}
