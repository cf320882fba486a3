import type { Link } from "../../../schema/model.ts";
import { keyInput } from "../../api/keys.ts";
import type { Draft } from "./draft.ts";
import { MAX_PARTNERS } from "./plan-counts.ts";
import type { Population } from "./reference-part.ts";

/** Links each row on one side of a many-to-many to at most `most` rows on the other. */
export function linkRows({ sides }: Link, { chance, draftsOf, keyOf }: Population, most: number): void {
  const [near, far] = sides[0].field ? sides : [sides[1], sides[0]];
  const { field } = near;
  const targets = draftsOf(far.type);
  if (!field || targets.length === 0) return;

  const acyclic = sides.some((side) => side.field?.acyclic);
  const degrees = new Map<Draft, number>();
  const share = Math.ceil(most / field.ends.length);
  for (const draft of draftsOf(near.type)) {
    const keys = draft.links.get(field.name) ?? [];
    for (const target of new Set(
      Array.from({ length: chance.between(0, share) }, () => chance.pick(targets)),
    )) {
      // Links that lead only to earlier rows form no loop.
      if (acyclic && target.index > draft.index) continue;
      const degree = degrees.get(target) ?? 0;
      const key = keyOf(target);
      if (!key || target === draft || (far.field && degree === MAX_PARTNERS) || keys.length === most)
        continue;
      degrees.set(target, degree + 1);
      const named = keyInput(far.type, key);
      keys.push(field.target.kind === "stored" ? named : { [far.type.name]: named });
    }
    draft.links.set(field.name, keys);
  }
}
