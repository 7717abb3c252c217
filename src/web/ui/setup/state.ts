/** The page's work in progress. It outlives a reload, for as long as the file stays as it was. */
import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { type Draft, namesAt, type Path, withValue } from "../../../config/draft.js";
import type { Finding, Floors, Opened, Surroundings } from "../../setup/contract.js";

export interface Work {
  draft: Draft;
  floors: Floors;
  /** The one being looked at. */
  transmitter: string;
}

export interface Setup extends Work, Surroundings {
  opened: Opened;
  errors: readonly Finding[];
  /** Errors are shown only once the engineer has tried to go on, or has left that field. */
  insists: boolean;
  insist: () => void;
  update: (change: (work: Work) => Partial<Work>) => void;
  edit: (change: (draft: Draft) => Draft) => void;
}

export const SetupContext = createContext(undefined as unknown as Setup);
export const useSetup = (): Setup => useContext(SetupContext);

export const NEW_TRANSMITTER = { channel: "", mask: "" };
const KEY = "maskwatch.setup.work";

export function firstWork({ draft, file, revision }: Opened): Work {
  const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "{}") as { of?: string; work: Work };
  if (kept.of === file + revision) return kept.work;
  const site = { id: "", timezone: new Intl.DateTimeFormat().resolvedOptions().timeZone };
  const [transmitter] = namesAt(draft, ["transmitters"]);
  const withSite = { site, ...draft };
  return transmitter
    ? { draft: withSite, floors: {}, transmitter }
    : { draft: withValue(withSite, ["transmitters", "new"], NEW_TRANSMITTER), floors: {}, transmitter: "new" };
}

export function keep({ file, revision }: Opened, work: Work | undefined): void {
  sessionStorage.setItem(KEY, JSON.stringify(work ? { of: file + revision, work } : {}));
}

export const isAt = ({ key }: Finding, path: Path): boolean => `${key}.`.startsWith(`${path.join(".")}.`);

/** A field stands in for the key that a message was written about. */
export const plainMessage = ({ message }: Finding): string =>
  /^(This key is missing|It is empty)\./.test(message)
    ? `This is needed. ${/Give (?!some text|a name|one line).*/.exec(message)?.[0] ?? ""}`.trim()
    : message;
