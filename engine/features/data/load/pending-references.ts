import type { Column, Reference, StoredType } from "../../../../schema/model.ts";
import { columnsOf } from "../../../../schema/ends.ts";
import { canonical } from "../../../../schema/scalars/canonical.ts";
import { EngineError } from "../../../base/engine-error.ts";
import { describeRow, isSameKey, type RowKey } from "../../../api/keys.ts";
import { verifyAfterwards } from "../../../execute/write/integrity.ts";
import { readColumns } from "../../../execute/write/lookups.ts";
import { updateRow } from "../../../execute/write/tables.ts";
import { settle } from "../../../execute/write/transact.ts";
import type { UnitOfWork } from "../../../execute/context/unit-of-work.ts";
import { referenceName } from "../members.ts";
import { cellIndex, cellsOf, isSet, keyId, keyOf, type NewRow } from "./new-row.ts";
import { located, type Place } from "./place.ts";

/** `owner` lists `holder` in a relation whose columns are the holder's. */
interface Claim extends Place {
  readonly reference: Reference;
  readonly owner: RowKey;
  readonly holder: RowKey;
}

/** The references that a data file gives from their other side, until their rows have them. */
export class PendingReferences {
  readonly #waiting = new Map<Reference, Map<unknown, Claim>>();

  add(reference: Reference, owner: RowKey, holder: RowKey, { origin, position }: Place): void {
    let claims = this.#waiting.get(reference);
    if (!claims) this.#waiting.set(reference, (claims = new Map()));
    const claim = { reference, owner, holder, origin, position };
    const earlier = claims.get(keyId(holder));
    if (!earlier) claims.set(keyId(holder), claim);
    else if (!isSameKey(earlier.owner, owner)) throw located(disagreement(claim, earlier.owner), claim);
  }

  /** Fills in the references of a row that has not been inserted yet. */
  applyTo(row: NewRow): void {
    if (this.#waiting.size === 0) return;
    for (const reference of row.type.references) {
      const claims = this.#waiting.get(reference);
      const claim = claims?.get(keyId(keyOf(row)));
      if (!claim) continue;
      claims!.delete(keyId(claim.holder));
      if (!isUnset(claim, cellsOf(row, rivalColumns(reference)))) continue;
      reference.columns.forEach((column, at) => (row.cells[cellIndex(row.type, column)] = claim.owner[at]));
    }
  }

  /** Fills in the references of the rows that are in the database already. */
  async applyRest(unit: UnitOfWork): Promise<void> {
    for (const [reference, claims] of this.#waiting) {
      const type = reference.from as StoredType;
      const columns = rivalColumns(reference);
      for (const claim of claims.values()) {
        const current = await readColumns(unit, type, claim.holder, columns);
        if (current && !isUnset(claim, current)) continue;
        try {
          if (!current) throw violation(claim, "which does not exist");
          const values = new Map(reference.columns.map((column, at) => [column, claim.owner[at]]));
          await updateRow(unit, type, claim.holder, values);
          verifyAfterwards(unit, type, claim.holder);
          await settle(unit);
        } catch (error) {
          throw located(error, claim);
        }
      }
    }
  }
}

/** A reference's own columns, then those by which its field points at the other types of a union. */
function rivalColumns({ columns, field }: Reference): Column[] {
  return [...new Set([...columns, ...(field ? columnsOf(field) : [])])];
}

/** Whether the holder still needs the reference. Throws if it points elsewhere. */
function isUnset(claim: Claim, values: readonly unknown[]): boolean {
  const own = values.slice(0, claim.owner.length);
  const valueOf = (key: RowKey): RowKey =>
    key.map((part, at) => canonical(part, claim.reference.columns[at]!));
  if (isSameKey(valueOf(claim.owner), valueOf(own))) return false;
  if (values.every((value, at) => !isSet(value) || value === claim.owner[at])) return true;
  throw located(disagreement(claim, own.every(isSet) ? own : undefined), claim);
}

function disagreement(claim: Claim, other: RowKey | undefined): EngineError {
  const rival = other ? describeRow(claim.reference.to, other) : "another row";
  return violation(claim, `whose ${referenceName(claim.reference)} is ${rival}`);
}

function violation({ reference: { from, to, inverse }, holder }: Claim, cause: string): EngineError {
  const message = `${to.name}.${inverse!.name} names ${describeRow(from as StoredType, holder)}, ${cause}.`;
  return new EngineError("RELATION_VIOLATION", message);
}
