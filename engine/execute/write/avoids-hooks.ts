import type { Model, StoredType } from "../../../schema/model.ts";
import { memoize } from "../../base/memoize.ts";
import { TYPE_HOOKS, type Hooks, type TypeHook } from "../../plan/hooks.ts";
import type { Runtime } from "../context/runtime.ts";

/** A write to one type may run these hooks of another without writing any of its rows. */
const FAR_REACHING: readonly TypeHook[] = ["beforeRead", "beforeCommit", "beforeEvent"];

const unhookedTypes = memoize((hooks: Hooks) =>
  memoize((model: Model): ReadonlySet<StoredType> => {
    const types = [...model.types.values()];
    const has = ({ name }: StoredType, some: readonly TypeHook[]): boolean =>
      some.some((hook) => hooks.has(name, hook));
    if (types.some((type) => has(type, FAR_REACHING))) return new Set();
    return new Set(types.filter((type) => !has(type, TYPE_HOOKS)));
  }),
);

/** Whether a write that changes only rows of this type runs no hook, but for those of its result's fields. */
export function avoidsHooks({ hooks, model }: Runtime, type: StoredType): boolean {
  return !hooks || unhookedTypes(hooks)(model).has(type);
}
