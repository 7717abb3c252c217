import { useState } from "preact/hooks";

export const sentenceOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export interface Action {
  /** Does nothing while the last one is under way. */
  run: (work: () => Promise<unknown>) => void;
  busy: boolean;
  error: string | undefined;
}

export function useAction(): Action {
  const [{ busy, error }, setState] = useState<{ busy: boolean; error?: string }>({ busy: false });
  const run = (work: () => Promise<unknown>): void => {
    if (busy) return;
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (failure: unknown) => setState({ busy: false, error: sentenceOf(failure) }),
    );
  };
  return { run, busy, error };
}
