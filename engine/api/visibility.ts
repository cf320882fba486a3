import type { StoredField, Visibility } from "../../schema/model.ts";

/** Where a field appears. For an operation that a hook runs with `system: true`, @hidden and @readOnly do not count. */
export function visibilityOf({ visible }: StoredField, system: boolean | undefined): Visibility {
  return system ? { ...visible, result: true, filter: true, order: true, ...visible.withheld } : visible;
}
