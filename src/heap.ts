import { setFlagsFromString } from "node:v8";

/** Past this, a small heap costs more in collections than its memory is worth. */
export const MOST_TRANSMITTERS_IN_SMALL_HEAP = 20;

/**
 * V8 sizes its heap for a desktop, and would hold some 30 MB of young garbage for good. These flags are read at each
 * use, so unlike --max-semi-space-size they work from inside the program, however it was started.
 * Make it small before loading anything large: the young generation stays at the size that it has reached.
 */
export function keepHeapSmall(small: boolean): void {
  setFlagsFromString(`--semi-space-growth-factor=${small ? 1 : 2}`);
  setFlagsFromString(small ? "--optimize-for-size" : "--no-optimize-for-size");
  // Otherwise the old generation may reach four times what is in use.
  setFlagsFromString(`--heap-growing-percent=${small ? 10 : 30}`);
  // The compiler's threads keep the memory of their largest job: 4 MB more at V8's own limit.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");
}
