import type { Column, StoredType, Unique } from "../../../schema/model.ts";
import { formOf } from "../../../schema/scalars/canonical.ts";
import type { RowKey } from "../../api/keys.ts";
import { idOf } from "../../base/id-of.ts";
import { memoize } from "../../base/memoize.ts";
import { spelledOtherwise } from "../../base/spelled-otherwise.ts";
import { given } from "../../plan/bindings.ts";
import { byKeys } from "../../plan/by-key.ts";
import { caselessIndex } from "../../plan/named-row.ts";
import type { Dialect } from "../../sql/dialect.ts";
import { selectTwin } from "../../sql/select-twin.ts";
import type { UnitOfWork, Values } from "../context/unit-of-work.ts";
import { keyGroup } from "./lookups.ts";
import { taken } from "./violations.ts";

// Twins are two spellings of one value, such as "7.5" and "7.50". Where a unique index would let them in, the engine
// looks for them itself.

const ASCII = /^[ -~]*$/;

/** For fewer rows, the one statement of `selectTwin` is quicker than screening them first. */
const MIN_SCREENED = 20;

interface Written {
  readonly key: RowKey;
  /** What was written to the group's first column, if that is known. */
  readonly value: unknown;
}

/** The rows whose values are still to be looked up, for each unique group. */
const written = memoize<UnitOfWork, Map<Unique, Written[]>>(() => new Map());

/** The key and the unique groups in which the database's own index cannot tell twins. */
export function openToTwins(type: StoredType, dialect: Dialect): readonly Unique[] {
  return groupsIn(dialect)(type);
}

const groupsIn = memoize(({ own }: Dialect) =>
  memoize((type: StoredType) =>
    [...(own ? [keyGroup(type)] : []), ...type.uniques].filter(({ fields, ignoreCase }) => {
      const forms = fields.map((field) => field.kind === "value" && formOf(field.column));
      return (
        (own && forms.includes("uuid")) || (!own?.refusesTwins && (ignoreCase || forms.includes("decimal")))
      );
    }),
  ),
);

/**
 * Once the root field is done, none of these rows may be the twin of another. Given the `values` that were written,
 * only their groups are judged, so a twin in an older database can still be changed in other ways.
 */
export function refuseTwins(
  unit: UnitOfWork,
  type: StoredType,
  keys: readonly RowKey[],
  values?: Values,
): void {
  const { dialect } = unit.execution.runtime.store;
  for (const unique of openToTwins(type, dialect)) {
    if (values ? !mayMakeTwin(unique, values, dialect) : unique === keyGroup(type)) continue;
    const waiting = written(unit);
    if (!waiting.has(unique)) {
      waiting.set(unique, []);
      unit.afterField.add(`twins ${idOf(unique)}`, () => verify(unit, type, unique));
    }
    const value = values?.get(unique.columns[0]!);
    for (const key of keys) waiting.get(unique)!.push({ key, value });
  }
}

function mayMakeTwin({ columns }: Unique, values: Values, { own }: Dialect): boolean {
  // Another program's table would have to be scanned, and its index is trusted with ASCII.
  const isPlain = (column: Column): boolean =>
    values.has(column) && column.storage !== "decimal" && ASCII.test(String(values.get(column)));
  if (!own && columns.every(isPlain)) return false;
  return (
    columns.some((column) => values.has(column) || column.computed) &&
    columns.every((column) => values.get(column) !== null)
  );
}

async function verify(unit: UnitOfWork, type: StoredType, unique: Unique): Promise<void> {
  const rows = written(unit).get(unique)!;
  written(unit).delete(unique);
  const keys = (await screened(unit, unique, rows)).map(({ key }) => key);
  if (keys.length === 0) return;
  const liveOnly = unique !== keyGroup(type);
  const found = await unit.statement(
    "value",
    `twin ${idOf(unique)}`,
    (planning, dialect) => selectTwin(dialect, type, unique, byKeys(planning, type, given(0)), liveOnly),
    [keys],
  );
  if (found) throw taken(type, unique.fields);
}

/** Leaves out the rows whose text is surely there in no other case. */
async function screened(unit: UnitOfWork, unique: Unique, rows: Written[]): Promise<Written[]> {
  const firstEntries = unit.execution.runtime.store.dialect.own?.firstEntries;
  const { ignoreCase, columns } = unique;
  const isOneText = ignoreCase && columns.length === 1 && columns[0]!.storage === "text";
  if (!firstEntries || !isOneText || rows.length < MIN_SCREENED) return rows;

  const texts = rows.flatMap(({ value }) => (typeof value === "string" ? value : []));
  const doubtful = await spelledOtherwise(texts, async (bounds) => {
    const entries = await unit.statement(
      "value",
      `entries ${idOf(unique)}`,
      (_, dialect) => firstEntries(caselessIndex(unique), dialect.operand(given(0), "json")),
      [bounds],
    );
    return JSON.parse(entries as string) as (string | null)[];
  });
  return rows.filter(({ value }) => typeof value !== "string" || doubtful.has(value));
}
