import { SchemaError, type Fault } from "../../schema/fault.ts";
import { matchedFields } from "../api/members.ts";
import type { Caller } from "./caller.ts";
import { NO_BINDINGS } from "./bindings.ts";
import { EngineError } from "../base/engine-error.ts";
import { Planning, type Setting } from "./planning.ts";
import { ruleFilter } from "./visible-rows.ts";

/** Plans every filter that the schema holds, so that a faulty one is found on loading and not by a caller. */
export function checkRules(setting: Setting, caller: Caller): void {
  const { types, embedded } = setting.api.model;
  const faults: Fault[] = [];

  for (const type of [...types.values(), ...embedded.values()]) {
    const own = type.kind === "stored" ? [...type.rules, ...type.overlaps] : [];
    const matched = matchedFields(type).map(({ matches }) => ({ where: matches }));
    for (const { where } of [
      ...own,
      ...matched,
      ...[...type.fields.values()].flatMap(({ rules }) => rules),
    ]) {
      try {
        if (where)
          ruleFilter(new Planning(setting, caller, NO_BINDINGS), { declared: type, type, hops: 0 }, where);
      } catch (error) {
        if (!(error instanceof EngineError)) throw error;
        faults.push({ severity: "error", message: error.message, place: where?.loc });
      }
    }
  }
  if (faults.length > 0) throw new SchemaError(faults);
}
