/** Changes a YAML file's values, and keeps its comments, its order and all that was not changed. */
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type Node, parseDocument, Scalar, visit } from "yaml";
import type { Alias, Pair, YAMLMap } from "yaml";
import { InputError } from "../../base/errors.js";
import { MAX_ALIASES, masked, unmasked } from "../../config/document.js";
import { type Draft, isSame, type Path, valueAt } from "../../config/draft.js";
import { isRaw, type Raw } from "../../config/raw.js";
import { isOneLine, noteOn, rankOf } from "./layout.js";

/** Text that would be read as something else, or that other programs would refuse, without its quotes. */
const NEEDS_QUOTES = /^(?:null|Null|NULL|~|True|TRUE|False|FALSE|)$|\$\{|\p{Cc}/u;

/** With this schema 007 and 0x1235 are text, and so are written back as they were typed. */
const parsed = (text: string): Document =>
  parseDocument(masked(text), { schema: "failsafe", customTags: ["null"], merge: true });

function dataOf(document: Document): Draft {
  const data: unknown = JSON.parse(unmasked(JSON.stringify(document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {})));
  if (isRaw(data)) return data;
  throw new InputError("The file holds no keys and values, so it is not a config. Check that it is the right file.");
}

export const draftOf = (text: string): Draft => dataOf(parsed(text));

const nameOf = ({ key }: Pair): string => (isScalar(key) ? unmasked(key.source ?? key.toString()) : String(key));
const isMerge = ({ key }: Pair): boolean => isScalar(key) && typeof key.value === "symbol";

class Editor {
  constructor(private readonly document: Document) {}

  /** Gives the node to stand in the place of `node`, which is itself wherever it can be. */
  changed(node: unknown, from: unknown, to: unknown, path: Path): unknown {
    if (isSame(from, to)) return node;
    const own = isAlias(node) ? this.copyOf(node) : node;
    this.detach(own, false);
    if (isMap(own) && isRaw(from) && isRaw(to)) return this.changedMap(own, from, to, path);
    if (isSeq(own) && Array.isArray(from) && Array.isArray(to)) {
      const kept = to.map((item) => from.findIndex((old) => isSame(old, item)));
      own.items.forEach((item, i) => kept.includes(i) || this.detach(item, true));
      own.items = to.map((item, i) => own.items[kept[i] ?? -1] ?? this.made(item, [...path, String(i)]));
      return own;
    }
    this.detach(own, true);
    const fresh = this.made(to, path);
    if (isNode(node)) Object.assign(fresh, { comment: node.comment, commentBefore: node.commentBefore });
    return fresh;
  }

  private changedMap(map: YAMLMap, from: Raw, to: Raw, path: Path): YAMLMap {
    const find = (key: string): Pair | undefined => map.items.find((pair) => nameOf(pair) === key);
    const gone = Object.keys(from).filter((key) => !Object.hasOwn(to, key));
    // A merged key cannot be taken away, so the rest are written out.
    const unmerge = gone.length > 0 && map.items.some(isMerge);
    for (const pair of map.items.filter((each) => gone.includes(nameOf(each)) || (unmerge && isMerge(each)))) {
      this.detach(pair.value, true);
      map.items.splice(map.items.indexOf(pair), 1);
    }
    for (const [key, value] of Object.entries(to)) {
      const [pair, old] = [find(key), valueAt(from, [key])];
      if (pair) pair.value = this.changed(pair.value, old, value, [...path, key]);
      else if (unmerge || !isSame(old, value)) this.add(map, key, value, path);
    }
    return map;
  }

  private add(map: YAMLMap, key: string, value: unknown, parent: Path): void {
    const path = [...parent, key];
    const [name, node] = [this.made(key, []), this.made(value, path)];
    if (!map.items.length) map.flow = isOneLine(parent);
    const note = map.flow ? undefined : noteOn(path);
    if (note && isScalar(node)) node.comment = `# ${note}`;
    else if (note) name.commentBefore = `# ${note}`;
    const later = map.items.findIndex((pair) => rankOf(nameOf(pair)) > rankOf(key) && rankOf(nameOf(pair)) < Infinity);
    map.items.splice(later < 0 ? map.items.length : later, 0, this.document.createPair(name, node));
    if (parent.length) return;
    // A new section stands between blank lines.
    name.spaceBefore = map.items.length > 1 && later !== 0;
    const after = later < 0 ? undefined : map.items[later + 1]?.key;
    if (isNode(after)) after.spaceBefore = true;
  }

  private made(value: unknown, path: Path): Node {
    if (isRaw(value)) return this.changedMap(this.document.createNode({}), {}, value, path);
    if (Array.isArray(value)) {
      const items = value.map((item, i) => this.made(item, [...path, String(i)]));
      return this.document.createNode(items, { flow: !value.some(isRaw) });
    }
    const scalar = new Scalar(value);
    if (typeof value === "string" && NEEDS_QUOTES.test(value)) scalar.type = Scalar.QUOTE_DOUBLE;
    return scalar;
  }

  /** What an alias names, with the alias's own comments. */
  private copyOf(alias: Alias): Node {
    const copy = alias.resolve(this.document)?.clone() as Node;
    visit(copy, { Value: (_, each) => void (each.anchor = undefined) });
    return Object.assign(copy, { comment: alias.comment, commentBefore: alias.commentBefore });
  }

  /** Whatever names a node's anchor gets a copy, so that a change here, or its removal, changes nothing there. */
  private detach(node: unknown, within: boolean): void {
    if (!isNode(node)) return;
    const anchored: Node[] = [];
    visit(node, {
      Value(_, each) {
        if (each.anchor) anchored.push(each);
        return within ? undefined : visit.BREAK;
      },
    });
    if (!anchored.length) return;
    visit(this.document, {
      Alias: (_, alias) => (anchored.includes(alias.resolve(this.document) as Node) ? this.copyOf(alias) : undefined),
    });
  }
}

export function edited(text: string, draft: Draft): string {
  const document = parsed(text);
  const from = dataOf(document);
  if (isSame(from, draft)) return text;
  const contents = isMap(document.contents) ? document.contents : document.createNode({});
  document.contents = contents;
  new Editor(document).changed(contents, from, draft, []);
  const indent = /^ +(?=[^\s#])/m.exec(text)?.[0].length ?? 2;
  const result = unmasked(document.toString({ lineWidth: 0, indent, nullStr: "" }));
  if (isSame(draftOf(result), draft)) return result;
  throw new InputError("This change cannot be made without disturbing the rest of the file. Make it by hand.");
}
