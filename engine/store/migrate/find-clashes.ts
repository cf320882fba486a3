import type { Diff } from "./diff.ts";
import type { Migrator } from "./migrator.ts";
import type { Obstacle } from "./obstacles.ts";

/** Where another program has changed the definitions: a name that the schema wants is taken, or one that it had is gone. */
export async function findClashes(migrator: Migrator, { before, tables }: Diff): Promise<Obstacle[]> {
  const { fold } = migrator;
  const defined = await migrator.definitions();

  const inOldTables = before.tables.flatMap((old) => {
    const actual = new Set(defined.get(fold(old.name))?.columns());
    if (actual.size === 0) return [gone(`The table ${old.name}`)];
    const own = new Set(old.columns.map(({ name }) => fold(name)));
    const wanted = tables.find((table) => table.before === old)?.after.columns ?? [];
    return [
      ...old.columns
        .filter(({ name }) => !actual.has(fold(name)))
        .map(({ name }) => gone(`The column ${old.name}.${name}`)),
      ...wanted
        .filter(({ name }) => actual.has(fold(name)) && !own.has(fold(name)))
        .map(({ name }) => taken(`the column ${old.name}.${name}`)),
    ];
  });

  const ownTables = new Set(before.tables.map(({ name }) => fold(name)));
  const inNewTables = tables.flatMap(({ after }) => {
    const other = ownTables.has(fold(after.name)) ? undefined : defined.get(fold(after.name));
    return other ? [taken(`the ${other.type} ${other.name}`)] : [];
  });
  return [...inOldTables, ...inNewTables];
}

function taken(what: string): Obstacle {
  return {
    kind: "violation",
    cause: `The schema needs the name of ${what}, which it did not make.`,
    fix: "Rename that, or choose another with @db(name:).",
  };
}

function gone(what: string): Obstacle {
  return {
    kind: "violation",
    cause: `${what} has been dropped or renamed by another program.`,
    fix: "Put it back, or restore a backup.",
  };
}
