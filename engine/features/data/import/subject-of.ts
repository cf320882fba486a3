import type { StoredType } from "../../../../schema/model.ts";
import { memoize } from "../../../base/memoize.ts";
import { membersOf, valueFieldOf, type Member } from "../members.ts";
import type { CellField, Subject } from "./row-file.ts";

export const subjectOf = memoize((type: StoredType): Subject => ({
  name: type.name,
  fields: [...membersOf(type).values()].map((member) => cellField(type, member)),
}));

function cellField(type: StoredType, member: Member): CellField {
  const { name } = member;
  if (member.kind === "column") return { name, storage: member.column.storage, implied: true };
  const { list, required } = member;

  if (member.kind === "value") {
    const { type: leaf, column } = member;
    const isKey = type.key.fields.length === 1 && type.key.fields[0] === member;
    const implied = Boolean(member.managed ?? column.computed ?? (isKey && type.key.generated));
    return {
      name,
      list,
      required: required && (implied || list || member.default !== undefined || member.made?.kind === "id"),
      aliases: [column.name, ...(isKey ? [type.name + name, "id"] : [])],
      storage: leaf.kind === "enum" ? "text" : leaf.kind === "scalar" && !leaf.file ? leaf.storage : "json",
      choices: leaf.kind === "enum" ? leaf.values.map((value) => value.name) : undefined,
      implied,
    };
  }

  const { target } = member;
  const held = member.ends.flatMap((end) => (end.kind === "holds" ? end.relation.columns : []));
  const plainKey =
    target.kind === "stored" && target.key.columns.length === 1 ? target.key.columns[0] : undefined;
  return {
    name,
    list,
    required,
    aliases: plainKey
      ? [`${name}Id`, `${name}Ids`, name + plainKey.name, ...held.map((each) => each.name)]
      : [],
    storage: plainKey?.storage ?? "json",
    implied: Boolean(member.managed) || held.every((column) => valueFieldOf(type, column)),
  };
}
