import type { Compilation } from "./draft.ts";
import type { Model, RelationField } from "./model.ts";

/** The two sides of one relation, or its only side. */
export type Pair = readonly [RelationField, RelationField?];

export function pairFields(model: Model, compilation: Compilation): Pair[] {
  const groups = new Map<string, RelationField[]>();
  for (const type of model.types.values()) {
    for (const field of type.fields.values()) {
      if (field.kind !== "relation") continue;
      const name = compilation.uses(field, "relation")[0]?.name ?? "";
      const between = JSON.stringify([name, [type.name, field.target.name].sort()]);
      groups.set(between, [...(groups.get(between) ?? []), field]);
    }
  }

  return [...groups.values()].flatMap((fields): Pair[] => {
    const [first, second] = fields as [RelationField, RelationField?];
    const named = compilation.uses(first, "relation")[0]?.name !== undefined;
    const reflexive = first.owner === first.target;
    const opposed = reflexive
      ? named || fields.some(({ list }) => list !== first.list)
      : fields.some(({ owner }) => owner !== first.owner);
    if (!opposed) return fields.map((field) => [field]);
    if (fields.length <= 2) return [[first, second]];

    const names = fields.map(({ owner, name }) => `\`${owner.name}.${name}\``).join(", ");
    compilation.error(
      first.place,
      `It is unclear which of ${names} pair up. Give each pair its own \`@relation(name: "…")\`.`,
    );
    return [];
  });
}
