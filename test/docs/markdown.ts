/** As much of Markdown as the manual uses. */
import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../src/base/package.js";

const FENCE = /^ *```(\w*).*\n([^]*?)^ *```$/gm;

/** The text of each page, by its path from the package's root. */
export const MANUAL: Record<string, string> = Object.fromEntries(
  ["README.md", ...readdirSync(packagePath("docs")).map((name) => `docs/${name}`)]
    .filter((path) => path.endsWith(".md"))
    .map((path) => [path, readFileSync(packagePath(path), "utf8")]),
);

const proseOf = (text: string) => text.replace(FENCE, "");

export const blocksOf = (text: string, language: RegExp) =>
  [...text.matchAll(FENCE)].filter(([, named]) => language.test(named)).map(([, , code]) => code);

/** The names set as code. `links.NAME` names "links", `signed: true` "signed", and `site_up{site}` "site_up". */
export const namesIn = (text: string) =>
  new Set([...proseOf(text).matchAll(/`([^`]+)`/g)].flatMap(([, code]) => code.replace(/[{:].*/, "").split(".")));

/** The names that head a row of a table. */
export const rowNamesIn = (text: string) => namesIn(text.match(/^\|[^|]*/gm)?.join("\n") ?? "");

export const linksIn = (text: string) =>
  [...proseOf(text).matchAll(/\]\(([^)]+)\)/g)].map(([, target]) => target).filter((target) => !URL.canParse(target));

/** As GitHub makes them. */
export const anchorsOf = (text: string) =>
  [...proseOf(text).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
