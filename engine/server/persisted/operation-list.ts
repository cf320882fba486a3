import { Kind, parse, print, separateOperations, visit, type DocumentNode } from "graphql";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { badInput } from "../../base/engine-error.ts";
import { isObject } from "../../base/is-object.ts";

const REMEMBERED_CHARACTERS = 4 * 1024 * 1024;
/** How much longer than the file's own text a client may print an operation. Anything longer is not even parsed. */
const SLACK = { times: 4, characters: 4096 };

/** The operations of `--operations FILE`. One is known by its id, or by its text however a client prints it. */
export class OperationList {
  readonly #byId = new Map<string, string>();
  readonly #forms = new Set<string>();
  readonly #accepted = new BoundedCache<true>(REMEMBERED_CHARACTERS);
  #longest = 0;

  /** `text` is GraphQL, Apollo's manifest, or JSON of ids and texts as Relay and GraphQL Code Generator write it. */
  constructor(text: string, name: string) {
    for (const [id, body] of entriesOf(text, name)) {
      let document: DocumentNode;
      try {
        document = parse(body, { noLocation: true });
      } catch (error) {
        const part = id === undefined ? name : `"${id}" in ${name}`;
        throw badInput(`--operations cannot read ${part}. ${(error as Error).message}`);
      }
      if (id !== undefined) this.#byId.set(id, body);
      for (const form of formsOf(document)) this.#forms.add(form);
      this.#longest = Math.max(this.#longest, body.length);
    }
    if (this.#forms.size === 0) throw badInput(`${name} lists no operations, so nothing could be served.`);
  }

  textOf(id: string): string | undefined {
    return this.#byId.get(id) ?? this.#byId.get(id.replace(/^sha256:/, "")) ?? this.#byId.get(`sha256:${id}`);
  }

  /** Whether a document holds listed operations and their fragments, and nothing else. */
  allows(text: string): boolean {
    if (this.#accepted.get(text)) return true;
    if (text.length > this.#longest * SLACK.times + SLACK.characters) return false;
    try {
      const document = parse(text, { noLocation: true });
      const parts = Object.values(separateOperations(document));
      const used = new Set(parts.flatMap(({ definitions }) => definitions));
      const listed =
        used.size === document.definitions.length && parts.every((part) => this.#forms.has(formOf(part)));
      return listed && this.#accepted.set(text, true, text.length);
    } catch {
      return false;
    }
  }
}

function entriesOf(text: string, name: string): (readonly [id: string | undefined, body: string])[] {
  if (!/^\s*(\{\s*["}]|\[)/.test(text)) return [[undefined, text]];
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw badInput(`${name} is not valid JSON: ${(error as Error).message}`);
  }
  const list: unknown = isObject(json) && Array.isArray(json.operations) ? json.operations : json;
  const entries = Array.isArray(list)
    ? list.map((item: unknown) => (isObject(item) ? [item.id, item.body] : [undefined, item]))
    : Object.entries(list as object);
  return entries.map(([id, body]) => {
    if (typeof body === "string") return [id === undefined ? id : String(id), body];
    throw badInput(
      `${name} must be an object of ids and operations' texts, or Apollo's persisted query manifest.`,
    );
  });
}

/** Operations without names would displace each other, so each is separated by itself. */
function formsOf({ definitions }: DocumentNode): string[] {
  const fragments = definitions.filter(({ kind }) => kind === Kind.FRAGMENT_DEFINITION);
  return definitions
    .filter(({ kind }) => kind === Kind.OPERATION_DEFINITION)
    .flatMap((operation) =>
      Object.values(separateOperations({ kind: Kind.DOCUMENT, definitions: [operation, ...fragments] })),
    )
    .map(formOf);
}

/** Clients add `__typename`, and put fragments in an order of their own. */
function formOf(document: DocumentNode): string {
  const { definitions } = visit(document, {
    Field: ({ name, alias, directives }) =>
      name.value === "__typename" && !alias && !directives?.length ? null : undefined,
  });
  return definitions.map(print).sort().join("\n");
}
