import type { Model, Rule } from "./model.ts";

const CLAIM = "$auth.";

/** The claim that a value in a rule stands for, if it is spelt `"$auth.NAME"`. */
export function claimNamed(value: unknown): string | undefined {
  return typeof value === "string" && value.startsWith(CLAIM) ? value.slice(CLAIM.length) : undefined;
}

/** The rules of every type and of every field of a type. */
export function rulesOf({ types, embedded }: Model): Rule[] {
  const fields = [...types.values(), ...embedded.values()].flatMap((type) => [...type.fields.values()]);
  return [...types.values(), ...fields].flatMap(({ rules }) => rules);
}
