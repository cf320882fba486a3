import type { RootField } from "./model.ts";

/** Fields: a leaf is its text, and any other is its text with its own selection. */
export type Selection = readonly (string | readonly [head: string, inner: Selection])[];

/** One root field, with its arguments and its selection. Undefined arguments are left out. */
export interface Call {
  readonly root: RootField;
  readonly args: Readonly<Record<string, unknown>>;
  readonly selection: Selection;
}

/** An enum's value: a string among variables, but a bare name in a document. */
export class EnumValue {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }

  toJSON(): string {
    return this.name;
  }
}

/** The request for a call, whose value comes back as `result`. Users' values travel only as variables. */
export function requestOf(
  kind: "query" | "mutation" | "subscription",
  { root, args, selection }: Call,
): { query: string; variables: Record<string, unknown> } {
  const given = definedEntries(args);
  const declared = parenthesised(given.map(([name]) => `$${name}: ${root.args[name]}`));
  const passed = parenthesised(given.map(([name]) => `${name}: $${name}`));
  return {
    query: `${kind} Studio${declared} ${printSelection([[`result: ${root.name}${passed}`, selection]])}`,
    variables: Object.fromEntries(given),
  };
}

/** A call as a query that stands alone, for a person to read and run. */
export function printCall({ root, args, selection }: Call): string {
  const passed = definedEntries(args).map(([name, value]) => `${name}: ${printValue(value)}`);
  const head =
    passed.join().length > 60
      ? `(\n${passed.map((line) => `    ${line}\n`).join("")}  )`
      : parenthesised(passed);
  return `${printSelection([[root.name + head, selection]])}\n`;
}

function printValue(value: unknown): string {
  if (value instanceof EnumValue) return value.name;
  if (Array.isArray(value)) return `[${value.map(printValue).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const entries = definedEntries(value).map(([name, inner]) => `${name}: ${printValue(inner)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** A field that is selected twice is written once, with both its selections. */
function printSelection(selection: Selection, indent = ""): string {
  const fields = new Map<string, Selection>();
  for (const item of selection) {
    const [head, inner] = typeof item === "string" ? [item, []] : item;
    fields.set(head, [...(fields.get(head) ?? []), ...inner]);
  }
  const lines = [...fields].map(([head, inner]) =>
    inner.length > 0 ? `${head} ${printSelection(inner, `${indent}  `)}` : head,
  );
  return `{\n${lines.map((line) => `${indent}  ${line}\n`).join("")}${indent}}`;
}

function definedEntries(object: object): [string, unknown][] {
  return Object.entries(object).filter(([, value]) => value !== undefined);
}

function parenthesised(items: readonly string[]): string {
  return items.length > 0 ? `(${items.join(", ")})` : "";
}
