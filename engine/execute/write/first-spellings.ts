import type { StoredType } from "../../../schema/model.ts";
import { canonical, formOf } from "../../../schema/scalars/canonical.ts";
import type { RowKey } from "../../api/keys.ts";
import { memoize } from "../../base/memoize.ts";
import { identity } from "../context/changes.ts";
import type { UnitOfWork } from "../context/unit-of-work.ts";

// A reference holds its target's spelling of a key. One to a row that is yet to be stored cannot know that spelling, so
// the row takes the reference's instead: connect to "7.50", then create "7.5", and the key is "7.50".

const noted = memoize<UnitOfWork, Map<string, RowKey>>(() => new Map());

/** For each column of the key, whether the row is free to spell it. It is not where the column is a reference. */
const freeParts = memoize(({ key, references }: StoredType) =>
  key.columns.map((column) => formOf(column) && !references.some(({ columns }) => columns.includes(column))),
);

export function hasSpellings({ execution }: UnitOfWork, type: StoredType): boolean {
  return execution.runtime.store.dialect.own !== undefined && freeParts(type).some(Boolean);
}

/** The key of a row that is not stored yet, as it was first noted. */
export function firstSpelling(unit: UnitOfWork, type: StoredType, key: RowKey): RowKey {
  return (noted(unit).size > 0 && noted(unit).get(valueOf(type, key))) || key;
}

/** The same, and notes this spelling if it is the first. */
export function noteSpelling(unit: UnitOfWork, type: StoredType, key: RowKey): RowKey {
  if (!hasSpellings(unit, type)) return key;
  const value = valueOf(type, key);
  if (!noted(unit).has(value)) noted(unit).set(value, key);
  return noted(unit).get(value)!;
}

/** For a row that has been stored, and now speaks for itself. */
export function forgetSpelling(unit: UnitOfWork, type: StoredType, key: RowKey): void {
  if (noted(unit).size > 0) noted(unit).delete(valueOf(type, key));
}

function valueOf(type: StoredType, key: RowKey): string {
  const free = freeParts(type);
  return identity(
    type,
    key.map((part, at) => (free[at] ? canonical(part, type.key.columns[at]!) : part)),
  );
}
