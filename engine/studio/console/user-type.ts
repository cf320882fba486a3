import { Kind, type ConstValueNode } from "graphql";
import type { Model, StoredType } from "../../../schema/model.ts";
import { claimNamed } from "../../../schema/rule-claims.ts";
import { memoize } from "../../base/memoize.ts";

/** The type whose rows are users: that of `@accounts`, or else the first whose key a rule compares with `$auth.sub`. */
export const userTypeOf = memoize(({ accounts, types }: Model): StoredType | undefined => {
  const inRulesOf = (type: StoredType): StoredType[] =>
    [type, ...type.fields.values()].flatMap(({ rules }) =>
      rules.flatMap(({ where }) => keyedBySub(type, where)),
    );
  return accounts?.type ?? [...types.values()].flatMap(inRulesOf)[0];
});

function keyedBySub(type: StoredType, filter: ConstValueNode | undefined): StoredType[] {
  if (filter?.kind === Kind.LIST) return filter.values.flatMap((each) => keyedBySub(type, each));
  if (filter?.kind !== Kind.OBJECT) return [];

  return filter.fields.flatMap(({ name, value }) => {
    const field =
      type.fields.get(name.value) ?? type.fields.get(name.value.replace(/_(some|none|every)$/, ""));
    // Such as `and` and `or`.
    if (!field) return keyedBySub(type, value);
    if (field.kind === "relation")
      return field.target.kind === "stored" ? keyedBySub(field.target, value) : [];
    const isKey = type.key.fields.length === 1 && type.key.fields[0] === field;
    return isKey && equalsSub(value) ? [type] : [];
  });
}

function equalsSub(test: ConstValueNode): boolean {
  const operand =
    test.kind === Kind.OBJECT ? test.fields.find(({ name }) => name.value === "eq")?.value : undefined;
  return operand?.kind === Kind.STRING && claimNamed(operand.value) === "sub";
}
