import type { Operand } from "../plan/bindings.ts";

type Part = string | Sql | Operand;

export interface Rendered {
  readonly text: string;
  readonly operands: readonly Operand[];
}

/** A fragment of SQL. Only this file makes one, so a plain string cannot become SQL by accident. */
class Sql {
  readonly #parts: readonly Part[];
  readonly #indented: boolean;
  #rendered: Rendered | undefined;
  #placeholder: Placeholder | undefined;

  constructor(parts: readonly Part[], indented = false) {
    this.#parts = parts;
    this.#indented = indented;
  }

  /** Its operands, in order. */
  operands(): readonly Operand[] {
    return (this.#rendered ?? new Sql([this]).render(() => "")).operands;
  }

  /** The statement's text, and an operand for each placeholder. A second call costs nothing. */
  render(placeholder: Placeholder): Rendered {
    if (this.#rendered && this.#placeholder === placeholder) return this.#rendered;
    const pieces: string[] = [];
    const operands: Operand[] = [];

    const write = (fragment: Sql, outerBreak: string): void => {
      const lineBreak = fragment.#indented ? `${outerBreak}  ` : outerBreak;
      for (const part of fragment.#parts) {
        if (part === newline) pieces.push(lineBreak);
        else if (typeof part === "string") pieces.push(part);
        else if (typeof part === "function") pieces.push(placeholder(operands.push(part)));
        else write(part, lineBreak);
      }
    };
    write(this, "\n");

    this.#placeholder = placeholder;
    return (this.#rendered = { text: pieces.join(""), operands });
  }
}

export type { Sql };

/** Spells the placeholder for a statement's nth value, counted from 1. */
export type Placeholder = (position: number) => string;

export function sql(strings: TemplateStringsArray, ...fragments: Sql[]): Sql {
  const parts: Part[] = [strings[0]!];
  for (let index = 0; index < fragments.length; index++) {
    const fragment = fragments[index];
    if (!(fragment instanceof Sql))
      throw new TypeError("Only SQL fragments go into SQL. Use bound() for a value.");
    parts.push(fragment, strings[index + 1]!);
  }
  return new Sql(parts);
}

export const nothing = new Sql([]);
export const newline = new Sql([]);

export function identifier(name: string): Sql {
  return new Sql([`"${name.replaceAll('"', '""')}"`]);
}

/** A constant in the statement's text: for names, and for definitions, which cannot bind. */
export function literal(value: string | number): Sql {
  return new Sql([typeof value === "number" ? String(value) : `'${value.replaceAll("'", "''")}'`]);
}

export function bound(value: unknown): Sql {
  return new Sql([() => value]);
}

/** A value that is bound anew each time the statement runs. */
export function late(operand: Operand): Sql {
  return new Sql([operand]);
}

/** SQL that the schema's author or the database itself wrote. Never a caller's text. */
export function trusted(text: string): Sql {
  return new Sql([text]);
}

const COMMA = new Sql([", "]);

export function joined(fragments: readonly Sql[], separator: Sql = COMMA): Sql {
  const parts: Sql[] = [];
  for (const fragment of fragments) {
    if (parts.length > 0) parts.push(separator);
    parts.push(fragment);
  }
  return new Sql(parts);
}

/** Each clause on a line of its own. Those that are absent are left out. */
export function lines(...clauses: (Sql | false | undefined)[]): Sql {
  return joined(
    clauses.filter((clause): clause is Sql => Boolean(clause)),
    newline,
  );
}

/** In parentheses, on lines of its own, indented. */
export function block(body: Sql): Sql {
  return new Sql(["(", new Sql([newline, body], true), newline, ")"]);
}

/** One value as itself, and several as a row value. */
export function tuple(values: readonly Sql[]): Sql {
  return values.length === 1 ? values[0]! : sql`(${joined(values)})`;
}
