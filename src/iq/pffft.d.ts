declare module "@echogarden/pffft-wasm*" {
  export default function load(): Promise<{
    HEAPF32: Float32Array;
    _pffft_new_setup(size: number, isComplex: 1): number;
    _pffft_aligned_malloc(bytes: number): number;
    _pffft_transform_ordered(setup: number, input: number, output: number, work: number, isBackward: 0 | 1): void;
  }>;
}
