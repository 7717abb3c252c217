import { session } from "./api.js";
import { live } from "./live.js";
import { preference, useStore } from "./store.js";

/** Where there are no logins, the name that goes on the record. */
export const typedName = preference("name");

export function actor(note = ""): { user?: string; note?: string } {
  const user = session.value?.loginRequired ? "" : typedName.value.trim();
  return { ...(user && { user }), ...(note.trim() && { note }) };
}

/** Why nothing can be changed from this page now, or undefined if it can. */
export function useBarrier(): string | undefined {
  const { lost } = useStore(live);
  if (useStore(session)?.role !== "operator") return "You are logged in as a viewer. Only an operator can do this.";
  return lost ? "This needs contact with maskwatch." : undefined;
}
