import { EngineError } from "../../base/engine-error.ts";
import { valuesIn } from "../../api/keys.ts";
import type { Completion } from "../../plan/hole.ts";
import { marked } from "./mark.ts";

/** Shapes a hook's value as the selection asks. Stored rows and failures are left as holes. */
export function complete(value: unknown, completion: Completion, source: string): unknown {
  const { nodes, bubble } = completion;
  const fail = (cause: string): unknown =>
    marked({
      kind: "failure",
      nodes,
      bubble,
      error: new EngineError("HOOK_FAILED", `The hook ${source} ${cause}`),
    });

  if (completion.kind === "constant") return completion.value;
  if (value === null || value === undefined)
    return bubble > 0 ? fail("gave no value for a required field.") : null;

  if (completion.kind === "leaf") {
    try {
      return completion.type.serialize(value);
    } catch (error) {
      return fail(`gave a value that is no ${completion.type.name}. ${(error as Error).message}`);
    }
  }
  if (completion.kind === "list") {
    return Array.isArray(value)
      ? value.map((item) => complete(item, completion.item, source))
      : fail("gave no list for a list field.");
  }

  const object = (typeof value === "object" ? value : {}) as Record<string, unknown>;
  switch (completion.kind) {
    case "abstract": {
      const member = completion.members.get(object.__typename as string);
      return member
        ? complete(value, member, source)
        : fail(`must give a __typename: one of ${[...completion.members.keys()].join(", ")}.`);
    }
    case "stored": {
      const { fields } = completion.type.key;
      const entries = typeof value === "object" ? object : { [fields[0]!.name]: value };
      if (fields.some(({ name }) => entries[name] === undefined))
        return complete(value, completion.plain, source);
      try {
        return marked(completion.hole, valuesIn(fields, entries));
      } catch (error) {
        return fail(`gave a key that is not valid. ${(error as Error).message}`);
      }
    }
    case "object":
      if (typeof value !== "object") return fail("gave no object for an object field.");
      return Object.fromEntries(
        completion.entries.map(([key, property, inner]) => [
          key,
          complete(propertyOf(object, property), inner, source),
        ]),
      );
  }
}

function propertyOf(object: Record<string, unknown>, name: string): unknown {
  return name in Object.prototype && !Object.hasOwn(object, name) ? undefined : object[name];
}
