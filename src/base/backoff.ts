export interface Backoff {
  firstMs: number;
  longestMs: number;
}

/** The wait after a failure, which doubles with each of those in a row before it. */
export const backoffMs = ({ firstMs, longestMs }: Backoff, earlierFailures: number): number =>
  Math.min(firstMs * 2 ** earlierFailures, longestMs);
