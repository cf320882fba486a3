import type { ConstValueNode } from "graphql";
import type { Model, StoredType } from "../../../schema/model.ts";
import { callersOf } from "../../plan/caller.ts";
import { buildApi } from "../../api/api.ts";
import { NO_BINDINGS } from "../../plan/bindings.ts";
import { DEFAULT_LIMITS } from "../../base/limits.ts";
import { subjectOf } from "../../plan/filter.ts";
import { Planning } from "../../plan/planning.ts";
import { ruleFilter } from "../../plan/visible-rows.ts";
import { condition } from "../../sql/condition.ts";
import { Scope, Statement } from "../../sql/scope.ts";
import { identifier, joined, nothing, sql, type Sql } from "../../sql/sql.ts";
import { termValue } from "../../sql/term.ts";
import type { Diff } from "./diff.ts";
import { same } from "./record.ts";
import { present, type RowCheck } from "./row-checks.ts";
import { ROW, type NewRows } from "./new-rows.ts";

const OWN = identifier("own");

/** For each new `@noOverlap`: the rows whose range starts before an earlier one has ended. A null is an open end. */
export function overlapChecks(model: Model, diff: Diff, rows: NewRows): RowCheck[] {
  const { dialect } = rows;
  return diff.tables.flatMap(({ before, after }) =>
    after.overlaps.flatMap((record, at): RowCheck[] => {
      if (!before || before.overlaps.some((old) => same(old, record))) return [];
      const type = model.types.get(after.type!.name)!;
      const { start, end, where } = type.overlaps[at]!;
      const [from, to] = [start, end].map(({ column }) =>
        dialect.comparable(dialect.name(column.name), column.storage),
      ) as [Sql, Sql];

      const concerned = [sql`(${from} = ${to}) is not true`];
      if (record.per.length > 0) concerned.push(present(record.per, dialect));
      if (after.deletedAt) concerned.push(sql`${dialect.name(after.deletedAt)} is null`);
      if (where) concerned.push(matching(model, type, where, rows));
      const partition =
        record.per.length > 0 ? sql`partition by ${joined(record.per.map(dialect.name))}` : nothing;
      const culprits = sql`select ${ROW} from (
        select ${ROW}, count(*) over earlier > 0
          and (${from} is null or count(${to}) over earlier < count(*) over earlier or max(${to}) over earlier > ${from}) as clashes
        from ${rows.all(after.name)} as ${OWN} where ${joined(concerned, sql` and `)}
        window earlier as (${partition} order by ${from} nulls first rows between unbounded preceding and 1 preceding)
      ) as ranges where clashes`;
      const cause = `${type.name}'s range from ${start.name} to ${end.name} overlaps an earlier one in`;
      return [{ culprits, cause, fix: "Change or delete those rows first." }];
    }),
  );
}

/** A filter of the API, as a condition on the new rows. */
function matching(model: Model, type: StoredType, where: ConstValueNode, rows: NewRows): Sql {
  const setting = { api: buildApi(model, {}), limits: DEFAULT_LIMITS, hooks: undefined };
  const planning = new Planning(setting, callersOf(model, {})(undefined), NO_BINDINGS);
  const statement = new Statement({ ...rows.dialect, table: (name) => rows.all(name) }, termValue);
  return condition(
    ruleFilter(planning, subjectOf(type), where),
    new Scope(statement, OWN, undefined, false),
    "set",
  );
}
