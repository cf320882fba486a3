import type { Composite, Model, Reference, StoredType } from "../../../schema/model.ts";
import { storedFields } from "../../api/members.ts";
import type { Chance } from "./chance.ts";

const DEFAULT_COUNT = 100;
/** The most rows that a to-many gets. */
export const MAX_PARTNERS = 20;
/** Each level below a starting point has ten times the rows of the last, up to this or ten times the start's. */
const MAX_BELOW = 2000;

type Counts = Map<StoredType, number>;

/** How many rows to make of each type. */
export function planCounts(model: Model, count: number | undefined, chance: Chance): Counts {
  const types = [...model.types.values()].filter(isSeedable);
  const starts = types.filter(({ seedCount }) => seedCount !== undefined);
  const counts: Counts = new Map(
    (starts.length > 0 ? starts : types).map((type) => [type, count ?? type.seedCount ?? DEFAULT_COUNT]),
  );
  addBelow(counts, chance);
  addTargets(counts);
  balanceOneToOnes(counts);
  return counts;
}

/** Whether at most one row may point at each target. */
export function isExclusive({ from, columns, oneToOne }: Reference): boolean {
  const groups = from.kind === "stored" ? [from.key, ...from.uniques] : [];
  return oneToOne || groups.some((group) => group.columns.every((column) => columns.includes(column)));
}

/** The views and keyless tables of an existing database are read-only, and have a made-up key. */
function isSeedable({ historyOf, operations, key }: StoredType): boolean {
  return !historyOf && !key.moves && (operations.create || key.fields[0]!.name !== "rowid");
}

/** A Map's iterator reaches the entries that are added on the way, so this and `addTargets` go breadth first. */
function addBelow(counts: Counts, chance: Chance): void {
  const most = Math.max(MAX_BELOW, (Math.max(...counts.values()) * MAX_PARTNERS) / 2);
  for (const [type, count] of counts) {
    for (const field of storedFields(type)) {
      for (const end of field.kind === "relation" ? field.ends : []) {
        const through = end.kind === "linked" ? end.relation.through : undefined;
        const child = through ?? end.target;
        if (end.kind === "holds" || counts.has(child) || !isSeedable(child)) continue;
        if (!field.list || (end.kind === "linked" && !through)) {
          counts.set(child, count);
          continue;
        }
        let sum = 0;
        for (let parent = 0; parent < count; parent++) sum += chance.between(0, MAX_PARTNERS);
        const room = child.references.map(({ to }) => (counts.get(to) ?? Infinity) * MAX_PARTNERS * 0.75);
        counts.set(child, Math.floor(Math.min(sum, most, ...room)));
      }
    }
  }
}

function addTargets(counts: Counts): void {
  for (const [type, count] of counts) {
    const enough = Math.max(Math.min(count, MAX_PARTNERS), Math.ceil(count / 10));
    for (const target of targetsOf(type))
      if (!counts.has(target) && isSeedable(target)) counts.set(target, enough);
  }
}

function targetsOf(type: Composite, seen = new Set<Composite>([type])): StoredType[] {
  const embedded = storedFields(type).flatMap((field) => {
    if (field.kind === "relation")
      return field.ends.flatMap((end) => (end.kind === "held" ? [] : end.target));
    if (field.type.kind !== "embedded" || seen.has(field.type)) return [];
    return targetsOf(field.type, seen.add(field.type));
  });
  return [...embedded, ...(type.kind === "stored" ? type.references.map(({ to }) => to) : [])];
}

/** Each required side of a one-to-one needs a partner of its own. */
function balanceOneToOnes(counts: Counts): void {
  const countOf = (type: StoredType): number => counts.get(type) ?? 0;
  for (let raised = true; raised;) {
    raised = false;
    const raise = (type: StoredType, least: number): void => {
      if (countOf(type) >= least) return;
      counts.set(type, least);
      addTargets(counts);
      raised = true;
    };
    for (const type of [...counts.keys()]) {
      for (const reference of type.references) {
        if (reference.field?.required ?? reference.columns[0]!.required)
          raise(reference.to, isExclusive(reference) ? countOf(type) : Math.min(countOf(type), 1));
      }
      for (const { from, inverse } of type.referrers)
        if (inverse?.required && !inverse.list && from.kind === "stored") raise(from, countOf(type));
    }
  }
}
