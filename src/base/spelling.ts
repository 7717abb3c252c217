/** Letters and digits alone, so that `Full Service`, `full_service` and `full-service` are one word. */
export function fold(text: string): string {
  return text.toLowerCase().replace(/[\s_-]/g, "");
}

const LONGEST_COMPARED = 64;

/** The known word that was probably meant, if any is near. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const typed = fold(word).slice(0, LONGEST_COMPARED);
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of known) {
    const edits = distance(typed, fold(candidate));
    if (edits < least) [best, least] = [candidate, edits];
  }
  const overlaps = (candidate: string): boolean =>
    candidate.length >= 3 && (fold(candidate).includes(typed) || typed.includes(fold(candidate)));
  return best ?? (typed.length >= 3 ? known.find(overlaps) : undefined);
}

/** The sentence that follows a complaint about an unknown word. */
export function suggestion(word: string, known: readonly string[]): string {
  const meant = nearest(word, known);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return known.length ? `Use one of: ${known.slice(0, 30).join(", ")}.` : "None is defined.";
}

/** Edits between two words, a swap of neighbours counting as one. */
function distance(one: string, other: string): number {
  let before: number[] = [];
  let last = Array.from({ length: other.length + 1 }, (_, j) => j);
  for (let i = 1; i <= one.length; i++) {
    const row = [i];
    for (let j = 1; j <= other.length; j++) {
      const swapped = one[i - 1] === other[j - 2] && one[i - 2] === other[j - 1];
      row[j] = Math.min(
        (last[j] as number) + 1,
        (row[j - 1] as number) + 1,
        (last[j - 1] as number) + (one[i - 1] === other[j - 1] ? 0 : 1),
        swapped ? (before[j - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [before, last] = [last, row];
  }
  return last[other.length] as number;
}
