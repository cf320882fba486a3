import type { Action, Field, Model, Rule, StoredType } from "../../schema/model.ts";
import type { Audience } from "../api/type-registry.ts";
import type { AccessOptions } from "../base/options.ts";
import { originalFields } from "./original-fields.ts";

export type Claims = Readonly<Record<string, unknown>>;

/** Claims, `null` for an anonymous caller, or `undefined` for the host program, which has full access. */
export type Auth = Claims | null | undefined;

export interface Caller extends Audience {
  readonly auth: Auth;
  /** Whether no rule applies. */
  readonly unrestricted: boolean;
  /** Whether it is the host, a `system` operation or an admin. In a schema without rules, not everyone is. */
  readonly isAdmin: boolean;
  /** The same for all callers whose plans are the same. */
  readonly planKey: string;
  /** The caller's rules for an action, of which one must hold. Undefined where none is needed. */
  rulesFor(subject: StoredType | Field, action: Action): readonly Rule[] | undefined;
}

/** Gives the function that turns claims into a caller. */
export function callersOf(
  model: Model,
  { adminRole = "admin", implicitAllow = false }: AccessOptions,
): (auth: Auth) => Caller {
  const rootFields = new Set<StoredType | Field>([...model.queries, ...model.mutations]);
  const composites = [...model.types.values(), ...model.embedded.values()];
  const subjects = [
    ...model.types.values(),
    ...rootFields,
    ...composites.flatMap(({ fields }) => [...fields.values()]),
  ];
  const originals = originalFields(model);
  const knownRoles = [...new Set(subjects.flatMap(({ rules }) => rules.map(({ role }) => role)))];

  return (auth) => {
    const claimed = auth ? [auth.roles].flat() : [];
    const isAdmin = auth === undefined || claimed.includes(adminRole);
    if (!model.guarded || isAdmin) {
      return { auth, isAdmin, unrestricted: true, planKey: "*", rulesFor: noRules, may: anything };
    }
    const roles = knownRoles.filter(
      (role) => role === "anyone" || (role === "user" && auth !== null) || claimed.includes(role),
    );

    function rulesFor(subject: StoredType | Field, action: Action): readonly Rule[] | undefined {
      if (subject.kind === "stored" && subject.historyOf) {
        return action === "READ" && may(subject.historyOf, action) ? undefined : [];
      }
      const original = originals.get(subject);
      if (original) return rulesFor(original, action);
      const isRoot = rootFields.has(subject);
      if (subject.rules.length === 0)
        return implicitAllow || (subject.kind !== "stored" && !isRoot) ? undefined : [];
      return subject.rules.filter(
        ({ role, actions }) => roles.includes(role) && (isRoot || actions.includes(action)),
      );
    }
    function may(subject: StoredType | Field, action: Action): boolean {
      return rulesFor(subject, action)?.length !== 0;
    }
    return { auth, isAdmin, unrestricted: false, planKey: JSON.stringify(roles), rulesFor, may };
  };
}

/** The caller of an operation that a hook runs with `system: true`. Its claims still say who writes. */
export function systemCaller(auth: Auth): Caller {
  return {
    auth,
    system: true,
    isAdmin: true,
    unrestricted: true,
    planKey: "system",
    rulesFor: noRules,
    may: anything,
  };
}

const noRules = (): undefined => undefined;
const anything = (): boolean => true;
