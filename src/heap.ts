import { setFlagsFromString } from "node:v8";

/**
 * V8 sizes its heap for a desktop, and would hold some 30 MB of young garbage for good. These two flags are read at each
 * collection, so unlike --max-semi-space-size they work from inside the program, however it was started.
 * Call this before loading anything large: the young generation stays at the size that it has reached.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  setFlagsFromString("--optimize-for-size");
}
