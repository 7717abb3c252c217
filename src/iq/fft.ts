/** PFFFT, as WebAssembly. It takes a quarter of the time of fft.js, and its rounding lies 130 dB down. */
import plain from "@echogarden/pffft-wasm";
import withSimd from "@echogarden/pffft-wasm/simd";

// With nothing else to wait for, Node 20 can deadlock against its own compiler while this loads.
const awake = setInterval(() => undefined, 1000);
// Some old processors have no SIMD.
const pffft = await withSimd()
  .catch(() => plain())
  .finally(() => clearInterval(awake));

/** That of the fastest capture's spectrum. All sizes together fit the memory that PFFFT starts with, so it never moves. */
const MOST_SIZE = 65_536;
const allocated = (): number => pffft._pffft_aligned_malloc(8 * MOST_SIZE);
const [dataAt, workAt] = [allocated(), allocated()];

/** In place, and not scaled. Every transform shares the one `data`, so none keeps anything there. */
export interface Transform {
  data: Float32Array;
  forward: () => void;
  backward: () => void;
}

const transforms = new Map<number, Transform>();

export function transformOf(size: number): Transform {
  const known = transforms.get(size);
  if (known) return known;
  if (size > MOST_SIZE) throw new RangeError(`A transform of ${size} points is too long.`);
  const setup = pffft._pffft_new_setup(size, 1);
  const transform = {
    data: pffft.HEAPF32.subarray(dataAt / 4, dataAt / 4 + 2 * size),
    forward: () => pffft._pffft_transform_ordered(setup, dataAt, dataAt, workAt, 0),
    backward: () => pffft._pffft_transform_ordered(setup, dataAt, dataAt, workAt, 1),
  };
  transforms.set(size, transform);
  return transform;
}
