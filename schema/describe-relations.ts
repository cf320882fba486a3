import type { Link, Model, Reference, RelationField } from "./model.ts";

type Row = readonly [sides: string, kind: string, details: string];

const ON_DELETE: Record<Reference["onDelete"], string> = {
  CASCADE: "on delete cascade",
  RESTRICT: "on delete restrict",
  SET_NULL: "on delete set null",
  NO_ACTION: "no constraint",
};

/** A line for each relation, in columns: its fields, its kind, where it is kept, and what a delete does. */
export function describeRelations(model: Model): string[] {
  const rows = model.relations
    .filter(
      (relation) => relation.kind === "link" || !(relation.from.kind === "stored" && relation.from.historyOf),
    )
    .map((relation) => (relation.kind === "link" ? linkRow(relation) : referenceRow(relation)))
    .concat(model.joins.map(joinRow));
  const width = (index: 0 | 1): number => rows.reduce((most, row) => Math.max(most, row[index].length), 0);
  const [first, second] = [width(0), width(1)];
  return rows
    .map(([sides, kind, details]) => `${sides.padEnd(first)}  ${kind.padEnd(second)}  ${details}`)
    .sort();
}

function referenceRow({
  from,
  to,
  field,
  inverse,
  columns,
  oneToOne,
  onDelete,
  deletesTarget,
}: Reference): Row {
  const details = [
    `column ${columns.map(({ table, name }) => `${table}.${name}`).join(" + ")}`,
    ON_DELETE[onDelete],
    ...(deletesTarget ? [`deleting a row of ${from.name} deletes its ${to.name}`] : []),
  ];
  const backwards = !field && inverse;
  const sides = backwards
    ? sidesOf(to.name, inverse, from.name, undefined)
    : sidesOf(from.name, field, to.name, inverse);
  return [sides, oneToOne ? "one-to-one" : backwards ? "one-to-many" : "many-to-one", details.join(", ")];
}

function joinRow({ from, to, inverse, columns, matches = [] }: Reference): Row {
  const tests = columns.map(
    ({ table, name }, at) => `${table}.${name} = ${matches[at]!.table}.${matches[at]!.name}`,
  );
  return [sidesOf(to.name, inverse, from.name, undefined), "read-only", tests.join(" and ")];
}

function linkRow({ table, through, sides, cascades = [false, false] }: Link): Row {
  const [near, far] = sides;
  const details = [
    through ? `through ${through.name}` : `table ${table}`,
    ...sides.flatMap(({ type, field }, index) =>
      cascades[index] ? [`deleting a row of ${type.name} deletes its ${field?.name}`] : [],
    ),
  ];
  return [sidesOf(near.type.name, near.field, far.type.name, far.field), "many-to-many", details.join(", ")];
}

function sidesOf(
  owner: string,
  field: RelationField | undefined,
  target: string,
  inverse: RelationField | undefined,
): string {
  const near = field ? `${owner}.${field.name}` : owner;
  return inverse ? `${near} <-> ${target}.${inverse.name}` : `${near} -> ${target}`;
}
