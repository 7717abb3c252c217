/** What changed between two JSON values. The page may import this file: it imports nothing. */

/** `[value]` replaces, `[]` removes, and an object holds the changes to an object's keys or a list's items. */
export type Delta = [unknown] | [] | { [key: string]: Delta };

type Tree = Record<string, unknown>;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null;
/** A reading may be called "constructor". */
const own = (tree: object, key: string): unknown => (Object.hasOwn(tree, key) ? (tree as Tree)[key] : undefined);
const lengthOf = (tree: Tree): number => (Array.isArray(tree) ? tree.length : -1);

/** Undefined where nothing changed. */
export function deltaOf(before: unknown, after: unknown): Delta | undefined {
  if (Object.is(before, after)) return undefined;
  if (after === undefined) return [];
  if (!isTree(before) || !isTree(after) || lengthOf(before) !== lengthOf(after)) return [after];
  let changes: Record<string, Delta> | undefined;
  for (const key of Object.keys({ ...before, ...after })) {
    const change = deltaOf(own(before, key), own(after, key));
    if (change) (changes ??= {})[key] = change;
  }
  return changes;
}

/** Returns a new value that shares its unchanged parts with the old. */
export function applyDelta<T>(before: T, delta: Delta): T {
  if (Array.isArray(delta)) return delta[0] as T;
  const changed = (key: string | number, value: unknown): unknown =>
    Object.hasOwn(delta, key) ? applyDelta(value, delta[key] as Delta) : value;
  if (Array.isArray(before)) return before.map((item, i) => changed(i, item)) as T;
  const entries = Object.keys({ ...before, ...delta }).map((key) => [key, changed(key, own(before as Tree, key))]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as T;
}
