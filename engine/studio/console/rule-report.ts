import { print } from "graphql";
import type { Action, Composite, Field, StoredType } from "../../../schema/model.ts";
import { EngineError } from "../../base/engine-error.ts";
import type { Runtime } from "../../execute/context/runtime.ts";
import type { Auth } from "../../plan/caller.ts";

const ACTIONS: readonly Action[] = ["READ", "CREATE", "UPDATE", "DELETE"];

export interface Permission {
  readonly action: Action;
  /** Null where no rule is needed. Else one of them must hold, so an empty list denies. */
  readonly rules: readonly { readonly role: string; readonly where?: string | undefined }[] | null;
  /** Whether the API has no such write, for any caller. */
  readonly off: boolean;
}

export interface RuleTable {
  /** The type's name, or a field's path from it. */
  readonly subject: string;
  readonly roles: readonly { readonly role: string; readonly permissions: readonly Permission[] }[];
}

export interface RuleReport {
  readonly guarded: boolean;
  readonly adminRole: string;
  readonly hasReadHook: boolean;
  readonly type: RuleTable;
  /** Those with rules of their own. */
  readonly fields: readonly RuleTable[];
}

/** Who may do what with a type. It asks the same `Caller` that plans do, so it cannot disagree with them. */
export function ruleReport(runtime: Runtime, name: string): RuleReport {
  const { model, options, hooks } = runtime;
  const type = model.types.get(name);
  if (!type) throw new EngineError("NOT_FOUND", `There is no type ${name}.`);
  const { adminRole = "admin" } = options;
  const fields = guardedFields(type, "", new Set());
  const named = [type, ...fields.values()].flatMap(({ rules }) => rules.map(({ role }) => role));
  const roles = [
    ...new Set(["anyone", "user", ...named.filter((role) => role !== adminRole).sort(), adminRole]),
  ];

  const tableOf = (subject: string, guarded: StoredType | Field, actions: readonly Action[]): RuleTable => ({
    subject,
    roles: roles.map((role) => {
      const caller = runtime.callerOf(authOf(role));
      const permissions = actions.map((action) => ({
        action,
        rules:
          caller
            .rulesFor(guarded, action)
            ?.map((rule) => ({ role: rule.role, where: rule.where && print(rule.where) })) ?? null,
        off: action !== "READ" && !type.operations[action.toLowerCase() as "create" | "update" | "delete"],
      }));
      return { role, permissions };
    }),
  });

  return {
    guarded: model.guarded,
    adminRole,
    hasReadHook: hooks?.has(name, "beforeRead") ?? false,
    type: tableOf(name, type, ACTIONS),
    fields: [...fields].map(([path, field]) => tableOf(path, field, ACTIONS.slice(0, -1))),
  };
}

function authOf(role: string): Auth {
  return role === "anyone" ? null : { roles: [role] };
}

/** By their paths, with those inside embedded objects. */
function guardedFields(type: Composite, prefix: string, around: ReadonlySet<Composite>): Map<string, Field> {
  const found = new Map<string, Field>();
  for (const field of type.fields.values()) {
    if (field.rules.length > 0) found.set(prefix + field.name, field);
    if (field.kind !== "value" || field.type.kind !== "embedded" || around.has(field.type)) continue;
    const inner = guardedFields(field.type, `${prefix}${field.name}.`, new Set([...around, field.type]));
    for (const [path, each] of inner) found.set(path, each);
  }
  return found;
}
