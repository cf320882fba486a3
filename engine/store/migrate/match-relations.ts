import { matchNames } from "./match-names.ts";
import { same, type NameRecord, type RelationRecord, type SideRecord } from "./record.ts";

/** A relation of the old database, seen so that its sides are in the order of the new one's. */
export interface Pairs {
  readonly relation: RelationRecord;
  readonly sides: readonly [SideRecord, SideRecord];
}

/**
 * Finds the old relation whose pairs each new one takes over: one between the same types that shares a field
 * with it, else one in the same columns. `oldTypes` gives the name that each type had.
 */
export function matchRelations(
  before: readonly RelationRecord[],
  after: readonly RelationRecord[],
  oldTypes: ReadonlyMap<string, string>,
  oldTables: ReadonlyMap<string, string>,
): Map<RelationRecord, Pairs> {
  const oldFields = matchFields(before, after, oldTypes);
  const candidates = new Map<string, Pairs[]>();
  for (const relation of before) {
    for (const sides of [relation.sides, [relation.sides[1], relation.sides[0]] as const])
      append(candidates, `${sides[0].type} ${sides[1].type}`, { relation, sides });
  }

  const matches = new Map<RelationRecord, Pairs>();
  const between = ({ sides }: RelationRecord): Pairs[] =>
    candidates.get(sides.map(({ type }) => oldTypes.get(type)).join(" ")) ?? [];
  for (const relation of after) {
    const [first, second] = relation.sides.map(({ type, field }, at) => {
      const name = field && oldFields.get(`${type}.${field.name}`);
      return name === undefined
        ? []
        : between(relation).filter(({ sides }) => sides[at]!.field?.name === name);
    }) as [Pairs[], Pairs[]];
    const match = first.find((pairs) => second.includes(pairs)) ?? first[0] ?? second[0];
    if (match) matches.set(relation, match);
  }

  const taken = new Set([...matches.values()].map(({ relation }) => relation));
  for (const relation of after.filter((each) => !matches.has(each))) {
    const match = between(relation).find(
      ({ relation: old, sides }) =>
        !taken.has(old) &&
        old.table === (oldTables.get(relation.table) ?? relation.table) &&
        sides.every(({ columns }, at) => same(columns, relation.sides[at]!.columns)),
    );
    if (match) matches.set(relation, match);
  }
  return matches;
}

/** The old name of each relation field, by `Type.field`. */
function matchFields(
  before: readonly RelationRecord[],
  after: readonly RelationRecord[],
  oldTypes: ReadonlyMap<string, string>,
): Map<string, string> {
  const old = fieldsByType(before);
  const names = new Map<string, string>();
  for (const [type, fields] of fieldsByType(after)) {
    const unique = [...new Map(fields.map((field) => [field.name, field])).values()];
    for (const [field, was] of matchNames(old.get(oldTypes.get(type) ?? "") ?? [], unique, (each) => each))
      names.set(`${type}.${field.name}`, was.name);
  }
  return names;
}

function fieldsByType(relations: readonly RelationRecord[]): Map<string, NameRecord[]> {
  const fields = new Map<string, NameRecord[]>();
  for (const { type, field } of relations.flatMap(({ sides }) => sides))
    if (field) append(fields, type, field);
  return fields;
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
