import { keyCopies } from "../../../schema/ends.ts";
import type { Column, Model } from "../../../schema/model.ts";
import type { Writing } from "../../sql/adopted.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { joined, literal, sql, type Sql } from "../../sql/sql.ts";

/** An enum's values as a column holds them, by their names. */
type Spellings = ReadonlyMap<string, string>;

/**
 * A dialect that reads and writes enum values as their `@db(name:)` spells them, as Prisma's `@map` asks.
 * `jsonType` is the database's type for JSON.
 */
export function withEnumSpellings(dialect: Dialect, model: Model, jsonType: Sql): Dialect {
  const byColumn = spellingsIn(model);
  if (byColumn.size === 0) return dialect;
  const spellingsOf = ({ table, name }: Column): Spellings | undefined => byColumn.get(`${table}\0${name}`);
  const { equals, adopted } = dialect;

  const reading = (naming: Writing): Pick<Writing, "column"> => ({
    column(row, column) {
      const [value, spellings] = [naming.column(row, column), spellingsOf(column)];
      if (!spellings) return value;
      return column.storage === "json"
        ? sql`cast(${namesInList(value, spellings)} as ${jsonType})`
        : nameOf(value, spellings);
    },
  });
  const writing = (table: string): Writing | undefined => {
    const naming = adopted!.writing!(table);
    return naming && { ...naming, ...reading(naming) };
  };

  return {
    ...dialect,
    ...reading(dialect),
    ...(adopted?.writing && { adopted: { ...adopted, writing } }),
    stored(operand, column) {
      const spellings = spellingsOf(column);
      if (!spellings) return dialect.stored(operand, column);
      const spell = (value: unknown): unknown =>
        Array.isArray(value) ? value.map(spell) : (spellings.get(value as string) ?? value);
      return dialect.stored((bindings) => spell(operand(bindings)), column);
    },
    // What is looked for is compared with the name, which is plain text whatever the column's own type.
    ...(equals && {
      equals: (value, column, operand) =>
        spellingsOf(column)
          ? sql`${value} = ${dialect.operand(operand, column.storage)}`
          : equals(value, column, operand),
    }),
  };
}

function spellingsIn(model: Model): Map<string, Spellings> {
  const byColumn = new Map<string, Spellings>();
  for (const field of [...model.types.values()].flatMap(({ fields }) => [...fields.values()])) {
    if (field.kind !== "value" || field.type.kind !== "enum") continue;
    const pairs = field.type.values.flatMap(({ name, stored }) =>
      stored === undefined ? [] : [[name, stored] as const],
    );
    if (pairs.length > 0) byColumn.set(`${field.column.table}\0${field.column.name}`, new Map(pairs));
  }
  // A column that holds such a key is spelled as the key is.
  for (const { type, columns } of keyCopies(model)) {
    for (const [at, { table, name }] of type.key.columns.entries()) {
      const spellings = byColumn.get(`${table}\0${name}`);
      if (spellings) byColumn.set(`${columns[at]!.table}\0${columns[at]!.name}`, spellings);
    }
  }
  return byColumn;
}

function nameOf(value: Sql, spellings: Spellings): Sql {
  const cases = [...spellings].map(([name, stored]) => sql`when ${literal(stored)} then ${literal(name)}`);
  return sql`(case ${value} ${joined(cases, sql` `)} else ${value} end)`;
}

/** Each item is marked before any is renamed, since one value's name may be another's spelling. */
function namesInList(list: Sql, spellings: Spellings): Sql {
  const replaced = [...spellings].reduce(
    (text, [name, stored]) =>
      sql`replace(${text}, ${literal(JSON.stringify(stored))}, ${literal(`"\t${name}"`)})`,
    sql`cast(${list} as text)`,
  );
  return sql`replace(${replaced}, ${literal("\t")}, '')`;
}
