import type { DescribedColumn, CatalogForeignKey, DescribedTable } from "./catalog.ts";
import { DistinctNames, type NameSpeller } from "../../base/graphql-names.ts";

/** Names that mean something else in a schema. The scalars in use are added to them. */
const RESERVED = [
  "Query",
  "Mutation",
  "Subscription",
  "String",
  "Int",
  "Float",
  "Boolean",
  "ID",
  "SudographSettings",
];
const READ_ONLY = "@model(create: false, update: false, delete: false, upsert: false)";

interface TypeDraft {
  readonly table: DescribedTable;
  readonly name: string;
  readonly names: DistinctNames;
  /** The name of each column's field. */
  readonly fields: Map<string, string>;
  /** Fields that have no column. */
  readonly lists: string[];
}

/** A foreign key that a to-one can stand for: one column, which points at a whole key. */
interface ToOne {
  readonly from: TypeDraft;
  readonly to: TypeDraft;
  readonly column: DescribedColumn;
  readonly key: CatalogForeignKey;
}

/** A schema for the tables of a database, as a person would write it: with a directive only where one is needed. */
export function printSchema(described: readonly DescribedTable[], graphqlName: NameSpeller): string {
  const reserved = new Set([
    ...RESERVED,
    ...described.flatMap(({ columns }) => columns.map(({ scalar }) => scalar)),
  ]);
  const typeNames = new DistinctNames();
  const drafts = described.map((table): TypeDraft => {
    const name = graphqlName(table.name, "Table");
    return {
      table,
      name: typeNames.claim(reserved.has(name) ? `${name}_` : name),
      names: new DistinctNames(),
      fields: new Map(),
      lists: [],
    };
  });

  const toOnes = drafts.flatMap((from) => toOnesOf(from, drafts));
  for (const draft of drafts) nameFields(draft, toOnes, graphqlName);
  const links = drafts.flatMap((draft) => {
    const pair = toOnes.filter(({ from }) => from === draft);
    const { columns, key } = draft.table;
    return columns.length === 2 && key.length === 2 && pair.length === 2 ? [pair as [ToOne, ToOne]] : [];
  });

  const pairing = new Map<ToOne, string>();
  for (const toOne of toOnes) {
    const isLink = links.some((pair) => pair.includes(toOne));
    pairing.set(toOne, isLink ? " @onDelete(action: CASCADE)" : addInverse(toOne, toOnes, links));
  }
  for (const pair of links) addManyToMany(pair);
  return drafts.map((draft) => printType(draft, pairing)).join("\n");
}

export function comment(text: string): string {
  return `# ${text.replace(/[\r\n]+/g, " ")}`;
}

function toOnesOf(from: TypeDraft, drafts: readonly TypeDraft[]): ToOne[] {
  const { columns, foreignKeys, key: ownKey } = from.table;
  return columns.flatMap((column) => {
    const key = foreignKeys.find((each) => each.columns.length === 1 && each.columns[0] === column.name);
    const to = drafts.find(({ table }) => table.name === key?.table);
    if (!key || !to || to.table.key.length !== 1 || to.table.key[0] !== key.targets[0]) return [];
    // A key can neither be missing, nor be made of itself.
    const unfitKey = ownKey.includes(column.name) && (key.dangling === true || keyLeadsTo(to, from, drafts));
    return unfitKey || column.generated ? [] : [{ from, to, column, key }];
  });
}

/** Whether one table's key is made, by foreign keys, of another's. */
function keyLeadsTo(start: TypeDraft, goal: TypeDraft, drafts: readonly TypeDraft[]): boolean {
  const reached = new Set([start]);
  for (const { table } of reached) {
    for (const { columns, table: name } of table.foreignKeys) {
      const next = drafts.find((draft) => draft.table.name === name);
      if (next && table.key.includes(columns[0]!)) reached.add(next);
    }
  }
  return reached.has(goal);
}

/** A column gives its name to its field. A to-one drops the `Id` at the end, where that leaves a free name. */
function nameFields(
  { table, names, fields }: TypeDraft,
  toOnes: readonly ToOne[],
  graphqlName: NameSpeller,
): void {
  const related = toOnes.filter(({ from }) => from.table === table).map(({ column }) => column);
  for (const { name } of table.columns.filter((column) => !related.includes(column)))
    fields.set(name, names.claim(graphqlName(name, "column")));
  for (const { name } of related) {
    const whole = graphqlName(name, "column");
    fields.set(name, names.claim(whole.replace(/(?<=.)(_id|_ID|_?Id|(?<=[a-z])ID)$/, ""), whole));
  }
}

/** Gives the to-one's other side a field, and gives the directives that the to-one then needs. */
function addInverse(toOne: ToOne, toOnes: readonly ToOne[], links: readonly (readonly ToOne[])[]): string {
  const { from, to, column, key } = toOne;
  const joins = (a: TypeDraft, b: TypeDraft): boolean => (a === from && b === to) || (a === to && b === from);
  const rivals = toOnes.filter((each) => each !== toOne && joins(each.from, each.to));
  const qualified = byWayOf(from.name, from.fields.get(column.name)!);
  const ambiguous = from === to || rivals.some((each) => each.from === from);
  const name = ambiguous ? to.names.claim(qualified) : to.names.claim(from.name, qualified);

  // The column of a one-to-one is on its required side. With none, the schema could not say where it is.
  const required = column.required && !key.dangling;
  const unique = [from.table.key, ...from.table.uniques.map(({ columns }) => columns)].some(
    (columns) => columns.length === 1 && columns[0] === column.name,
  );
  to.lists.push(`${name}: ${unique && required ? from.name : `[${from.name}!]!`}`);

  const inferred =
    rivals.length === 0 &&
    from !== to &&
    !links.some(([a, b]) => joins(a!.to, b!.to) || joins(a!.from, a!.to));
  const deletes = key.onDelete === "CASCADE" ? " @onDelete(action: CASCADE)" : "";
  const restricts =
    !required && key.onDelete !== "SET_NULL" && !deletes ? " @onDelete(action: RESTRICT)" : "";
  return `${inferred ? "" : ` @relation(inverse: "${name}")`}${deletes}${restricts}`;
}

function addManyToMany([first, second]: readonly [ToOne, ToOne]): void {
  const link = first.from;
  const sides = [
    [first, second],
    [second, first],
  ] as const;
  for (const [near, far] of sides) {
    const role = link.fields.get(far.column.name)!;
    const wish = near.to === far.to ? role : far.to.name;
    const name = near.to.names.claim(wish, byWayOf(wish, link.name));
    near.to.lists.push(
      `${name}: [${far.to.name}!]! @relation(name: "${link.name}", through: "${link.name}")`,
    );
  }
}

/** `film_by_language`, or `EmployeeByReportsTo`, in the style of the names. */
function byWayOf(name: string, way: string): string {
  return /[A-Z]/.test(name + way) ? `${name}By${way[0]!.toUpperCase()}${way.slice(1)}` : `${name}_by_${way}`;
}

function printType(draft: TypeDraft, pairing: ReadonlyMap<ToOne, string>): string {
  const { table, name, names, fields, lists } = draft;
  const toOnes = [...pairing.keys()].filter(({ from }) => from === draft);
  const lines = table.columns.map((column) => {
    const toOne = toOnes.find((each) => each.column === column);
    const field = fields.get(column.name)!;
    const type = toOne?.to.name ?? (column.list ? `[${column.scalar}]` : column.scalar);
    const required = table.key.includes(column.name) || (column.required && !toOne?.key.dangling);
    const db = [
      ...(field === column.name ? [] : [`name: ${JSON.stringify(column.name)}`]),
      ...(column.format && !toOne ? [`format: ${JSON.stringify(column.format)}`] : []),
    ];
    const parts = [
      `${field}: ${type}${required ? "!" : ""}`,
      ...columnDirectives(draft, column, toOne),
      ...(db.length > 0 ? [`@db(${db.join(", ")})`] : []),
    ];
    const line = parts.join(" ") + (toOne ? pairing.get(toOne)! : "");
    return column.note ? `${comment(column.note)}\n  ${line}` : line;
  });
  if (table.key.length === 0) lines.unshift(`${names.claim("rowid")}: Int! @id`);

  const groups = table.uniques
    .filter(({ columns }) => columns.length > 1)
    .map(({ columns }) => `@unique(fields: [${columns.map((each) => `"${fields.get(each)}"`).join(", ")}])`);
  const head = [
    `type ${name}`,
    ...(name === table.name ? [] : [`@db(name: ${JSON.stringify(table.name)})`]),
    ...(table.key.length === 0 && !table.hasRowid ? [READ_ONLY] : groups),
  ];
  return `${table.note ? `${comment(table.note)}\n` : ""}${head.join(" ")} {\n${[...lines, ...lists].map((line) => `  ${line}\n`).join("")}}\n`;
}

function columnDirectives(
  { table, fields }: TypeDraft,
  column: DescribedColumn,
  toOne: ToOne | undefined,
): string[] {
  const directives: string[] = [];
  const idLike = [...fields].filter(([, field]) => /^(id|Id|ID|_id)$/.test(field)).map(([name]) => name);
  const keyIsImplied = table.key.length === 1 && idLike.length === 1 && idLike[0] === column.name && !toOne;
  if (table.key.includes(column.name) && !keyIsImplied) directives.push("@id");

  const unique = table.uniques.find(({ columns }) => columns.length === 1 && columns[0] === column.name);
  if (unique && !toOne && column.scalar !== "JSON")
    directives.push(
      unique.ignoreCase && column.scalar === "String" ? "@unique(ignoreCase: true)" : "@unique",
    );
  if (column.generated) directives.push("@readOnly");
  else if (column.default && !toOne && !table.key.includes(column.name))
    directives.push(
      `@default(value: ${JSON.stringify(column.default.kind === "now" ? "now" : column.default.value)})`,
    );
  return directives;
}
