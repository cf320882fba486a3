import { getLocation, type Source } from "graphql";

export interface Place {
  readonly source: Source;
  readonly start: number;
}

/** Something wrong with a schema. Its message gives the cause and the fix. */
export interface Fault {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly place?: Place | undefined;
  /** Set on a warning that data is less protected than the schema's author may think. The library prints these. */
  readonly unprotected?: boolean | undefined;
  /** Set on a warning that types get no tables, which explains a migration that would drop them. */
  readonly dropsTables?: boolean | undefined;
}

/** Carries all the faults of a schema that cannot be used. */
export class SchemaError extends Error {
  override readonly name = "SchemaError";
  // Private, so that an uncaught error prints its message and not every token of the schema.
  readonly #faults: readonly Fault[];

  constructor(faults: readonly Fault[]) {
    super(faults.map(printFault).join("\n\n"));
    this.#faults = faults;
  }

  get faults(): readonly Fault[] {
    return this.#faults;
  }
}

/** `file:line:column`, the message, and the line itself with a mark under the place. */
export function printFault({ severity, message, place }: Fault): string {
  if (!place) return `${severity}: ${message}`;
  const { line, column } = getLocation(place.source, place.start);
  const text = (place.source.body.split(/\r\n|[\n\r]/)[line - 1] ?? "").replaceAll("\t", " ");
  return [
    `${place.source.name}:${line}:${column}: ${severity}: ${message}`,
    `  ${text}`,
    `  ${" ".repeat(column - 1)}^`,
  ].join("\n");
}
