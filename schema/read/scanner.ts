import { Kind, type ConstObjectFieldNode, type ConstValueNode, type Location } from "graphql";
import { nameNode } from "../annotation.ts";

const MAX_DEPTH = 100;
const ESCAPES: Record<string, string> = {
  n: "\n",
  r: "\r",
  t: "\t",
  '"': '"',
  "'": "'",
  "\\": "\\",
  "/": "/",
};

/** Thrown where the arguments of an annotation cannot be read. Its message says what was expected. */
export class Unreadable extends Error {}

/** Reads the arguments of annotations in a description: GraphQL's values, with single quotes allowed. */
export class Scanner {
  readonly #text: string;
  readonly #place: Location | undefined;
  at: number;

  constructor(text: string, at: number, place: Location | undefined) {
    this.#text = text;
    this.#place = place;
    this.at = at;
  }

  /** Takes what a sticky pattern matches here, if it does. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.#text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.#text);
  }

  /** `name: value` pairs, up to and with the closing bracket. */
  entries(close: ")" | "}", depth = 0): [string, ConstValueNode][] {
    const entries: [string, ConstValueNode][] = [];
    while (!this.take(close === ")" ? /[\s,]*\)/y : /[\s,]*\}/y)) {
      const key = this.take(/[\s,]*(['"]?)([A-Za-z_]\w*)\1\s*:/y);
      if (!key) throw new Unreadable(`\`name: value\` or \`${close}\``);
      entries.push([key[2]!, this.value(depth + 1)]);
    }
    return entries;
  }

  value(depth = 0): ConstValueNode {
    if (depth > MAX_DEPTH) throw new Unreadable("a value that is nested less deeply");
    this.take(/[\s,]*/y);
    const node = this.#bareValue(depth);
    return this.#place ? { ...node, loc: this.#place } : node;
  }

  #bareValue(depth: number): ConstValueNode {
    if (this.take(/\{/y)) {
      const fields = this.entries("}", depth).map(([name, value]): ConstObjectFieldNode => ({
        kind: Kind.OBJECT_FIELD,
        name: nameNode(name),
        value,
      }));
      return { kind: Kind.OBJECT, fields };
    }
    if (this.take(/\[/y)) {
      const values: ConstValueNode[] = [];
      while (!this.take(/[\s,]*\]/y)) values.push(this.value(depth + 1));
      return { kind: Kind.LIST, values };
    }

    const quoted = this.take(/"(?:\\[^]|[^"\\])*"|'(?:\\[^]|[^'\\])*'/y)?.[0];
    if (quoted) return { kind: Kind.STRING, value: unescaped(quoted.slice(1, -1)) };
    const number = this.take(/-?\d+(\.\d+)?(e[+-]?\d+)?(?![\w.])/iy);
    if (number) return { kind: number[1] || number[2] ? Kind.FLOAT : Kind.INT, value: number[0] };

    const word = this.take(/[A-Za-z_]\w*/y)?.[0];
    if (!word) throw new Unreadable("a value");
    if (word === "null") return { kind: Kind.NULL };
    if (word === "true" || word === "false") return { kind: Kind.BOOLEAN, value: word === "true" };
    return { kind: Kind.ENUM, value: word };
  }
}

/** An unknown escape keeps its backslash, so that a pattern can say `\d`. */
function unescaped(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|([^]))/g, (escape, code?: string, character?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[character!] ?? escape),
  );
}
