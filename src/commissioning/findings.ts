/** What a probe found of one device. */
export interface Findings {
  lines: string[];
  /** Nothing here needs the engineer. */
  sound: boolean;
}
