import type { Column, Reference, StoredType } from "../../../schema/model.ts";
import { referenceAt } from "../../execute/write/references.ts";
import { heldKey } from "../data/held-key.ts";
import type { RowKey } from "../../api/keys.ts";
import { memoize } from "../../base/memoize.ts";
import type { Chance } from "./chance.ts";
import type { Draft, Part } from "./draft.ts";
import { isExclusive, MAX_PARTNERS } from "./plan-counts.ts";

/** After this many refusals, a row takes any target, however many others point at it. */
const PATIENCE = 20;

/** The rows that references can point at. */
export interface Population {
  readonly chance: Chance;
  draftsOf(type: StoredType): readonly Draft[];
  /** Fixes a draft's key. Undefined if it has been dropped. */
  keyOf(draft: Draft): RowKey | undefined;
}

/**
 * Chooses the target of one to-one, which has a reference for each type that it can point at.
 * `columns` are those that no earlier part sets. With the others, the target must agree.
 */
export function referencePart(
  references: readonly Reference[],
  columns: readonly Column[],
  population: Population,
): Part {
  const { chance } = population;
  const { field } = references[0]!;
  const required = field?.required ?? references[0]!.columns.every((column) => column.required);
  const deckOf = memoize((reference: Reference) => newDeck(reference, population));
  const dealt = new Map<Draft, { deck: Draft[]; target: Draft }>();

  function empty(draft: Draft): void {
    const former = dealt.get(draft);
    former?.deck.push(former.target);
    dealt.delete(draft);
    for (const reference of references.filter(acyclicEnds)) targetsOf(draft).delete(reference);
    for (const column of columns) draft.values.set(column, null);
  }

  function point(draft: Draft, reference: Reference, target: Draft | undefined): boolean {
    const own = target && population.keyOf(target);
    const key = own && heldKey(reference, own);
    const agrees = (column: Column, at: number): boolean =>
      columns.includes(column) || draft.values.get(column) === key![at];
    if (!key || !reference.columns.every(agrees) || mayLoop(draft, reference, target)) return false;
    if (acyclicEnds(reference)) targetsOf(draft).set(reference, target);
    reference.columns.forEach((column, at) => draft.values.set(column, key[at]));
    return true;
  }

  function choose(draft: Draft, reference: Reference, attempt: number): boolean {
    const all = population.draftsOf(reference.to);
    const exclusive = isExclusive(reference);
    // Pointing only at earlier rows makes a tree, with no row above itself.
    if (reference.to === draft.type && !required && !(exclusive && reference.inverse?.required))
      return point(draft, reference, all[exclusive ? draft.index - 1 : chance.between(-1, draft.index - 1)]);

    const deck = deckOf(reference);
    const cards = exclusive || (attempt < PATIENCE && deck.length > 0) ? deck : all;
    const first = chance.between(0, cards.length - 1);
    for (let offset = 0; offset < cards.length; offset++) {
      const at = (first + offset) % cards.length;
      const target = cards[at]!;
      if (!point(draft, reference, target)) continue;
      if (cards === deck) {
        deck[at] = deck.at(-1)!;
        deck.pop();
        dealt.set(draft, { deck, target });
      }
      return true;
    }
    return false;
  }

  return {
    columns,
    clear: (draft) => (required ? undefined : empty(draft)),
    draw(draft, attempt) {
      empty(draft);
      if (field?.managed === "deletedBy") return true;
      const choices = references.length > 1 ? chance.faker.helpers.shuffle(references) : references;
      return choices.some((reference) => choose(draft, reference, attempt)) || !required;
    },
  };
}

/** For one of the two references of an `@acyclic` relation's `through` type, both of them. */
const acyclicEnds = memoize((reference: Reference): Reference[] | undefined => {
  const { from, to } = reference;
  return to.links
    .filter(({ through, sides }) => through === from && sides.some(({ field }) => field?.acyclic))
    .map(({ through, sides }) => sides.map((side) => referenceAt(through!, side)))
    .find((ends) => ends.includes(reference));
});

/** The rows that a draft of such a type has chosen so far. */
const targetsOf = memoize<Draft, Map<Reference, Draft>>(() => new Map());

/** Links that lead only to earlier rows form no loop. */
function mayLoop(draft: Draft, reference: Reference, target: Draft): boolean {
  const [near, far] = (acyclicEnds(reference) ?? []).map((end) =>
    end === reference ? target : targetsOf(draft).get(end),
  );
  return near !== undefined && far !== undefined && far.index >= near.index;
}

/** Each target, once for every row that may point at it. Some get none and some many, as in real data. */
function newDeck(reference: Reference, { chance, draftsOf }: Population): Draft[] {
  const targets = draftsOf(reference.to);
  if (isExclusive(reference)) return [...targets];
  const needed = draftsOf(reference.from as StoredType).length;
  const shares = targets.map(() => chance.between(0, MAX_PARTNERS));
  let missing = needed - shares.reduce((sum, share) => sum + share, 0);
  for (let round = 0; round < MAX_PARTNERS && missing > 0; round++) {
    for (const [at, share] of shares.entries()) {
      if (missing === 0 || share === MAX_PARTNERS) continue;
      shares[at]!++;
      missing--;
    }
  }
  return targets.flatMap((target, at) => new Array<Draft>(shares[at]!).fill(target));
}
