import { getNamedType, isEnumType, type GraphQLNamedType, type GraphQLSchema } from "graphql";
import type { Entries } from "../../base/is-object.ts";
import type { Change, Rows } from "../rows/rows.ts";
import { noun, wordList } from "../shape/names.ts";
import { admits, fieldsOf, keyOf, targetOf, type Field } from "../shape/types.ts";
import { typeNamedIn, typesHeldBy } from "./bind-mutation.ts";
import { matches } from "./filter.ts";

export interface EventBinding {
  readonly type: GraphQLNamedType;
  readonly actions: readonly Change["action"][];
}

const EVENTS: readonly (readonly [RegExp, ...Change["action"][]])[] = [
  [/^(add|added|create|created|new|insert|inserted|posted|sent|received)$/, "created"],
  [/^(update|updated|edit|edited|modified|toggled|moved|renamed|closed|completed|published)$/, "updated"],
  [/^(delete|deleted|remove|removed|destroyed)$/, "deleted"],
  [/^(change|changed|changes|mutated|events|updates)$/, "created", "updated", "deleted"],
];

/** The writes that a subscription hears of. Undefined for one whose name tells of none, which is a live query. */
export function bindSubscription(schema: GraphQLSchema, field: Field): EventBinding | undefined {
  const words = wordList(field.name);
  const [verb, ...actions] =
    EVENTS.find(([each]) => words.some((word) => each.test(word))) ??
    (tellsAction(field) ? EVENTS.at(-1)! : []);
  if (!verb) return undefined;
  const nouns = words.filter((word) => !verb.test(word) && word !== "on");
  const [named, held] = [typeNamedIn(schema, nouns), typesHeldBy(schema, field)];
  const type =
    held.find((each) => each === named || noun(each.name).endsWith(noun(nouns.at(-1) ?? "?"))) ??
    named ??
    held[0];
  return type && { type, actions };
}

/** Whether a result says what was done to its row, as `{ mutation: CREATED, data }` does. */
function tellsAction({ type }: Field): boolean {
  const payload = getNamedType(type);
  const enums = fieldsOf(payload).map(targetOf).filter(isEnumType);
  return (
    !keyOf(payload) && enums.some((each) => each.getValues().some(({ name }) => /^created?$/i.test(name)))
  );
}

/** The arguments filter the row, so `commentAdded(postId:)` hears only of that post's comments. */
export function hears(
  rows: Rows,
  field: Field,
  { type, actions }: EventBinding,
  args: Entries,
  { action, item }: Change,
): boolean {
  return (
    actions.includes(action) && admits(rows.schema, type, item.type) && matches(rows, item, field.args, args)
  );
}
