import { isMarked } from "../annotation.ts";
import type { Compilation } from "../compilation.ts";
import { keyFieldsOf, objectsOf, typeNameOf, type TypeDeclaration } from "../declarations.ts";
import { listed } from "../report.ts";

/**
 * A type without a key loses its table as soon as a hook's field returns it. That is meant where other types do
 * declare their keys, unless it is one side of a two-way relation. Anywhere else it is more likely an accident.
 */
export function unstoredTypes({ declarations, roles, report }: Compilation): void {
  const objects = objectsOf(declarations);
  const answered = objects.filter((type) => roles.get(type) === "answered");
  const declaresKeys = objects.some(
    (type) => isMarked(type, "model") || keyFieldsOf(type).some(({ place }) => place !== type.place),
  );
  const holds = (owner: TypeDeclaration, target: TypeDeclaration): boolean =>
    owner !== target && owner.fields.some((field) => typeNameOf(field) === target.name);
  const doubtful = answered.filter(
    (type) => !declaresKeys || answered.some((other) => holds(type, other) && holds(other, type)),
  );
  if (doubtful.length === 0) return;

  const [get, them] = doubtful.length === 1 ? ["gets", "it"] : ["get", "each"];
  const mock = [...roles.values()].includes("stored")
    ? ""
    : " To stand in for a complete API, run `engine mock` on this file.";
  report.warn(
    doubtful[0]!.place,
    `${listed(doubtful.map(({ name }) => name))} ${get} no table, since a type that has no key and that a hook's field leads to is not stored. To store ${them}, add \`id: ID!\`. If only hooks return ${them}, mark it \`@embedded\`.${mock}`,
    { dropsTables: true },
  );
}
