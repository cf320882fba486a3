import type { Check } from "../../../schema/model.ts";
import { insertTuples } from "../../execute/write/inserts.ts";
import { Violation } from "../../store/session.ts";
import { valueFieldOf } from "../data/members.ts";
import { EngineError } from "../../base/engine-error.ts";
import { fileColumns, type Upload } from "../../execute/write/stored-file.ts";
import { idOf } from "../../base/id-of.ts";
import { matches } from "../../execute/write/lookups.ts";
import type { UnitOfWork } from "../../execute/context/unit-of-work.ts";
import { valuesIn, type Draft } from "./draft.ts";

/** Thrown to undo the trial. */
class Verdict {
  readonly failed: Check | undefined;

  constructor(failed: Check | undefined) {
    this.failed = failed;
  }
}

/** The first check that a row fails. Only the database can say, so the row is stored for a moment. */
export async function failedCheckOf(unit: UnitOfWork, draft: Draft): Promise<Check | undefined> {
  const { type } = draft;
  const checks = [...type.checks, ...(type.tableChecks ?? [])];
  const cells = [...draft.values].flatMap(([column, value]) => {
    const field = valueFieldOf(type, column);
    return field?.bytes ? fileColumns(field, value as Upload | null) : [[column, value] as const];
  });
  const columns = cells.map(([column]) => column);
  const key = valuesIn(draft, type.key.columns);
  try {
    return await unit.transaction.savepoint(async () => {
      await insertTuples(unit, type.table, columns, [cells.map(([, value]) => value)]);
      for (const check of type.checks) {
        const failing = { kind: "expression", sql: `not (${check.sql}\n)` } as const;
        if (await matches(unit, type, key, idOf(check), () => failing)) throw new Verdict(check);
      }
      throw new Verdict(undefined);
    });
  } catch (error) {
    if (error instanceof Verdict) return error.failed;
    // PostgreSQL stops a check whose arithmetic overflows, and does not say which it was.
    if (error instanceof EngineError && error.code === "BAD_USER_INPUT")
      return draft.occasion.chance.pick(checks);
    if (!(error instanceof Violation)) throw error;
    // Any other refusal will come again when the row is loaded, in better words.
    return checks.find(({ name }) => error.names.includes(name));
  }
}
