import type { StoredType } from "../../../schema/model.ts";
import { readPages } from "../data/export/read-pages.ts";
import { loadRows } from "../data/load/load-rows.ts";
import type { Counts } from "../data/load/loader.ts";
import { parentsFirst } from "../data/parents-first.ts";
import { badInput } from "../../base/engine-error.ts";
import { memoize } from "../../base/memoize.ts";
import { valueOf } from "../../plan/outputs.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { chanceFrom, SEED_TIME } from "./chance.ts";
import { entriesOf } from "./draft.ts";
import { joinRows } from "./join-rows.ts";
import { linkRows } from "./link-rows.ts";
import { MAX_PARTNERS, planCounts } from "./plan-counts.ts";
import { RowMaker } from "./row-maker.ts";
import { Taken } from "./taken.ts";
import { failedCheckOf } from "./try-checks.ts";

/** Rows are made in memory before they are stored. */
const MAX_ROWS = 1_000_000;
const USUAL_LINKS = 5;
const ROWS_IN_FLUSH = 2000;

export interface SeedRowsOptions {
  /** The rows for each `@seed` type, or for every type where the schema has none. */
  readonly count?: number | undefined;
  readonly randomSeed?: number | undefined;
  /** Leaves a database that has any row alone. */
  readonly onlyIfEmpty?: boolean | undefined;
}

/** Adds believable rows that meet every rule of the schema. The same seed on the same database gives the same rows. */
export function seedRows(
  runtime: Runtime,
  { count, randomSeed = 1, onlyIfEmpty }: SeedRowsOptions = {},
): Promise<Counts> {
  const { model, hooks } = runtime;
  return loadRows(runtime, { onlyIfEmpty, now: new Date(SEED_TIME).toISOString() }, async (loader, unit) => {
    refuseTooMany(count ?? 0);
    const takenOf = memoize((type: StoredType) => new Taken(type));
    // With the number of rows in the seed, seeding again does not walk through the same values.
    const chance = await chanceFrom([
      randomSeed % 2 ** 32,
      Math.floor(randomSeed / 2 ** 32),
      await noteStoredRows(unit, takenOf),
    ]);
    const counts = planCounts(model, count, chance);
    refuseTooMany([...counts.values()].reduce((sum, each) => sum + each, 0));

    const maker = new RowMaker({
      chance,
      hooks,
      counts,
      takenOf,
      failedCheck: (draft) => failedCheckOf(unit, draft),
    });
    const types = parentsFirst(counts.keys());
    for (const type of types) await maker.fill(type);
    for (const join of model.joins) joinRows(join, maker);
    const most = types.some(({ seedCount }) => seedCount !== undefined) ? MAX_PARTNERS : USUAL_LINKS;
    for (const relation of model.relations)
      if (relation.kind === "link" && !relation.through) linkRows(relation, maker, most);

    for (const type of types) {
      const origin = (index: number): string => `Seeded ${type.name} row ${index + 1}`;
      for (const [index, draft] of maker.draftsOf(type).entries()) {
        const row = entriesOf(draft);
        loader.add(type, Object.keys(row), Object.values(row), origin, index);
        if ((index + 1) % ROWS_IN_FLUSH === 0) await loader.flush();
      }
    }
  });
}

/** Gives the number of rows that the database has. */
async function noteStoredRows(
  { execution, transaction }: UnitOfWork,
  takenOf: (type: StoredType) => Taken,
): Promise<number> {
  const { model, store } = execution.runtime;
  let count = 0;
  for (const type of model.types.values()) {
    const taken = takenOf(type);
    for await (const rows of readPages(transaction, store.dialect, type, taken.columns.map(valueOf))) {
      for (const row of rows) taken.addStored(new Map(taken.columns.map((column, at) => [column, row[at]])));
      count += rows.length;
    }
  }
  return count;
}

function refuseTooMany(rows: number): void {
  if (rows > MAX_ROWS)
    throw badInput(
      `That would make ${rows} rows, and one seeding makes at most ${MAX_ROWS}. Use a lower count, and seed again for more.`,
    );
}
