import type { ColumnDiff, Diff, TableDiff } from "./diff.ts";
import { fieldTitle, tableTitle } from "./obstacles.ts";
import { same, type FieldRecord, type RelationRecord, type TableRecord } from "./record.ts";

/** A migration's plan in plain words, a sentence for each step. */
export function describeDiff(diff: Diff): string[] {
  return [
    ...diff.tables.filter(({ after }) => after.type).flatMap((table) => tableSteps(diff, table)),
    ...diff.after.relations.flatMap((relation) => relationSteps(diff, relation)),
    ...diff.after.enums.flatMap(({ name, values }) => {
      const old = diff.before.enums.find((each) => each.name === name)?.values ?? values;
      const list = (all: typeof values): string => all.map((value) => value.name).join(", ");
      return list(old) === list(values)
        ? []
        : [`Change the enum ${name} from ${list(old)} to ${list(values)}.`];
    }),
    ...diff.droppedRelations.map((relation) => `Remove the relation ${relationTitle(relation)}.`),
    ...diff.droppedTables.filter(({ type }) => type).map((table) => `Remove the type ${tableTitle(table)}.`),
  ];
}

export function relationTitle({ sides, table }: RelationRecord): string {
  const fields = sides.flatMap(({ type, field }) => (field ? [`${type}.${field.name}`] : []));
  return fields.join(" / ") || table;
}

function tableSteps(diff: Diff, { before, after, columns, dropped }: TableDiff): string[] {
  const title = tableTitle(after);
  if (!before) return [`Add the type ${title}.`];

  const steps = columns.flatMap((column) => columnSteps(title, before, column));
  if (tableTitle(before) !== title) steps.unshift(`Rename the type ${tableTitle(before)} to ${title}.`);
  else if (before.name !== after.name) steps.unshift(`Rename the table ${before.name} to ${after.name}.`);
  for (const { field, computed } of dropped) {
    const stays = computed && after.columns.some((each) => each.field?.name === field?.name);
    if (field && !stays) steps.push(`Remove the field ${title}.${field.name}.`);
  }

  const newNames = new Map(
    columns.map(({ source, after: { name } }) => [source?.kind === "column" && source.column.name, name]),
  );
  const [was, is] = [rulesOf(before, (name) => newNames.get(name) ?? name), rulesOf(after, (name) => name)];
  const fields = (names: string[]): string =>
    names.every((name) => after.columns.some((column) => column.name === name))
      ? fieldTitle(diff.after, after, names)
      : `${title}.${names.join(", ")}`;
  function absent(rules: Rule[], others: Rule[]): string[] {
    const present = new Set(others.map((rule) => JSON.stringify(rule)));
    return rules
      .filter((rule) => !present.has(JSON.stringify(rule)))
      .map(({ what, columns: names }) => `${what} ${names.length > 0 ? fields(names) : title}.`);
  }
  return [
    ...steps,
    ...absent(was, is).map((rule) => `Remove the ${rule}`),
    ...absent(is, was).map((rule) => `Add the ${rule}`),
  ];
}

interface Rule {
  readonly what: string;
  readonly columns: string[];
  readonly detail?: unknown;
}

function rulesOf(table: TableRecord, rename: (column: string) => string): Rule[] {
  const rule = (what: string, columns: readonly string[], detail?: unknown): Rule => ({
    what,
    columns: columns.map(rename),
    detail,
  });
  return [
    rule("key", table.key),
    ...table.uniques.map(({ columns, ignoreCase }) => rule("unique rule on", columns, ignoreCase)),
    ...table.indexes
      .filter(({ columns }) => !table.foreignKeys.some((key) => key.columns[0] === columns[0]))
      .map(({ columns }) => rule("index on", columns)),
    ...table.checks.map(({ name, sql }) => rule(`check "${name}" on`, [], sql)),
    ...table.overlaps.map(({ start, end, per, where }) =>
      rule("overlap rule on", [...per, start, end], where),
    ),
    ...(table.searched.length > 0 ? [rule("search index on", table.searched)] : []),
  ];
}

function columnSteps(type: string, before: TableRecord, { after, source, fill }: ColumnDiff): string[] {
  if (!after.field) return [];
  const title = `${type}.${after.field.name}`;
  const filled = (rows: string): string =>
    fill === undefined ? "" : `, with ${JSON.stringify(fill)} in ${rows}`;
  if (source?.kind !== "column") {
    const old = before.columns.find(({ field, computed }) => computed && field?.name === after.field!.name);
    if (old && after.computed) return same(old, after) ? [] : [`Compute ${title} anew.`];
    return [`Add the field ${title}: ${typeTitle(after.field)}${filled("the existing rows")}.`];
  }

  const { field = after.field, name, default: oldDefault } = source.column;
  const steps: string[] = [];
  if (field.name !== after.field.name)
    steps.push(`Rename the field ${type}.${field.name} to ${after.field.name}.`);
  else if (name !== after.name) steps.push(`Rename the column of ${title} from ${name} to ${after.name}.`);
  if (typeTitle(field) !== typeTitle(after.field)) {
    const nulls = field.required ? "" : filled("place of null");
    steps.push(`Change ${title} from ${typeTitle(field)} to ${typeTitle(after.field)}${nulls}.`);
  } else if (source.convert) {
    steps.push(`Bring the values of ${title} in line with its new definition.`);
  }
  if (!same(oldDefault, after.default)) steps.push(`Change the default of ${title}.`);
  return steps;
}

function relationSteps({ relations }: Diff, relation: RelationRecord): string[] {
  const title = relationTitle(relation);
  const pairs = relations.get(relation);
  if (!pairs) return [`Add the relation ${title}.`];
  const old = { ...pairs.relation, sides: pairs.sides };
  const steps: string[] = [];
  if (relationTitle(old) !== title) steps.push(`Keep the links of ${relationTitle(old)} as ${title}.`);
  if (kindTitle(old) !== kindTitle(relation))
    steps.push(`Change the relation ${title} from ${kindTitle(old)} to ${kindTitle(relation)}.`);
  for (const [at, { type, field, required }] of relation.sides.entries()) {
    if (field && required !== old.sides[at]!.required)
      steps.push(`Make ${type}.${field.name} ${required ? "required" : "optional"}.`);
  }
  return steps;
}

function kindTitle({ kind }: RelationRecord): string {
  return kind === "link" ? "many-to-many" : kind === "through" ? "many-to-many through a type" : kind;
}

function typeTitle({ type, list, required }: FieldRecord): string {
  return `${list ? `[${type}${list.itemsRequired ? "!" : ""}]` : type}${required ? "!" : ""}`;
}
