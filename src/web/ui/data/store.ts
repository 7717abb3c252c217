import { useLayoutEffect, useState } from "preact/hooks";

/** A value that lives outside any one component. */
export class Store<T> {
  private readonly listeners = new Set<() => void>();

  constructor(public value: T) {}

  set(value: T): void {
    this.value = value;
    for (const listener of this.listeners) listener();
  }

  watch(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, redraw] = useState(0);
  useLayoutEffect(() => store.watch(() => redraw((count) => count + 1)), [store]);
  return store.value;
}

/** Text that this browser remembers, where it is allowed to; empty at first. */
export function preference(name: string): Store<string> {
  const key = `maskwatch.${name}`;
  const store = new Store("");
  try {
    store.set(localStorage.getItem(key) ?? "");
    store.watch(() => localStorage.setItem(key, store.value));
  } catch {
    // Storage is blocked, so the choice lasts as long as the page.
  }
  return store;
}
