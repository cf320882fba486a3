import type { ConstDirectiveNode } from "graphql";
import { valueFromASTUntyped } from "graphql";
import type { Fault, Place } from "./fault.ts";
import type { Named } from "./model.ts";

/** A part of the model while the compiler is still filling it in. */
export type Draft<T> = {
  -readonly [K in keyof T]: T[K] extends readonly (infer Item)[]
    ? Item[]
    : T[K] extends ReadonlyMap<infer Name, infer Value>
      ? Map<Name, Value>
      : T[K];
};

export function draft<T>(part: T): Draft<T> {
  return part as Draft<T>;
}

/** What the compiler's passes share. */
export class Compilation {
  readonly faults: Fault[] = [];
  readonly #directives = new Map<Named, readonly ConstDirectiveNode[]>();

  error(place: Place | undefined, message: string): void {
    this.faults.push({ severity: "error", message, place });
  }

  annotate(part: Named, directives: readonly ConstDirectiveNode[] = []): void {
    this.#directives.set(part, directives);
  }

  /** The arguments of each use of a directive on a type or field. */
  uses(part: Named, name: string): Record<string, unknown>[] {
    return (this.#directives.get(part) ?? [])
      .filter((directive) => directive.name.value === name)
      .map(({ arguments: given = [] }) =>
        Object.fromEntries(given.map(({ name, value }) => [name.value, valueFromASTUntyped(value)])),
      );
  }
}
