import type { ConstValueNode } from "graphql";
import type {
  Action,
  Column,
  EmbeddedType,
  End,
  Field,
  RelationField,
  StoredType,
} from "../../schema/model.ts";
import { fieldsOfLink, oppositeField } from "../../schema/ends.ts";
import type { Operand } from "./bindings.ts";
import { EngineError } from "../base/engine-error.ts";
import { leafValue } from "../api/leaf-value.ts";
import { memoize } from "../base/memoize.ts";
import { claimOperands } from "./claims.ts";
import { converted } from "./converted.ts";
import { liveInRule, weighDeleted } from "./deleted-in-rules.ts";
import { planFilter, subjectOf, type Subject } from "./filter.ts";
import { operandOf } from "./late-values.ts";
import { ALWAYS, and, columnTerm, isNull, NEVER, not, or } from "./logic.ts";
import { planMatches } from "./matches.ts";
import type { Operands } from "./operators.ts";
import type { Filter } from "./plan.ts";
import type { Planning } from "./planning.ts";
import type { View } from "./view.ts";
import { exactValueOf } from "../../schema/scalars/long-number.ts";

export type Deleted = "EXCLUDE" | "INCLUDE" | "ONLY";

/**
 * The rows of a type that exist for the caller. Every read of a table on a caller's behalf starts here: this is
 * the one place that applies row rules, soft delete and `beforeRead`.
 */
export function visibleRows(planning: Planning, type: StoredType, deleted: Deleted = "EXCLUDE"): Filter {
  planning.tables.add(type.table);
  const hooked = hookFilter(planning, type);
  const live = and([
    notDeleted(type),
    weighDeleted(rulesAsWritten(planning, type, "READ", type)),
    weighDeleted(hooked),
  ]);
  if (deleted === "EXCLUDE" || !type.deletedAt) return live;

  mustAllow(planning, type, "DELETE");
  const rules = (["DELETE", "READ"] as const).map((action) => rulesAsWritten(planning, type, action, type));
  const restorable = and([not(notDeleted(type)), weighDeleted(and([...rules, hooked]), true)]);
  return deleted === "ONLY" ? restorable : or([live, restorable]);
}

/**
 * Whether a relation field shows soft-deleted rows. Say a post and its author are both soft-deleted, and
 * `Post.author` is required: unless it shows the deleted author, `readPost(deleted: ONLY) { author }` must fail.
 * A post that is not deleted never requires a deleted author, so this reveals nothing through those posts.
 */
export function deletedAtEnd({ caller }: Planning, { owner, required }: RelationField, end: End): Deleted {
  const needed = required && end.kind === "holds" && owner.kind === "stored" && owner.deletedAt;
  return needed && caller.may(end.target, "DELETE") ? "INCLUDE" : "EXCLUDE";
}

/** The rows at an end whose own field for the relation the caller may read. It is one fact, from either side. */
export function showsLink(planning: Planning, end: End): Filter {
  const opposite = oppositeField(end);
  if (!opposite || planning.caller.system) return ALWAYS;
  return opposite.visible.result ? allowed(planning, opposite, "READ", end.target) : NEVER;
}

/** The rows that have not been soft-deleted. Of revisions, those that are not of an earlier row with the same key. */
export function notDeleted(type: StoredType): Filter {
  const { deletedAt, historyOf } = type;
  if (historyOf) return { kind: "latestLife", revisions: type };
  return deletedAt ? isNull(columnTerm(deletedAt.column)) : ALWAYS;
}

/** The rows on which the caller's rules allow an action, on the whole row or on one field. */
export function allowed(
  planning: Planning,
  subject: StoredType | Field,
  action: Action,
  owner?: StoredType | EmbeddedType,
  base?: Column,
): Filter {
  const type = subject.kind === "stored" ? subject : owner!;
  const rules = rulesAsWritten(planning, subject, action, type, base);
  if (type.kind !== "stored" || !type.deletedAt || rules.kind === "constant") return weighDeleted(rules);
  return or([weighDeleted(rules), and([not(notDeleted(type)), weighDeleted(rules, true)])]);
}

function rulesAsWritten(
  planning: Planning,
  subject: StoredType | Field,
  action: Action,
  type: StoredType | EmbeddedType,
  base?: Column,
): Filter {
  const rules = planning.caller.rulesFor(subject, action);
  if (!rules) return ALWAYS;
  return or(
    rules.map(({ where }) =>
      where ? ruleFilter(planning, { declared: type, type, base, hops: 0 }, where) : ALWAYS,
    ),
  );
}

export function mustAllow({ caller }: Pick<Planning, "caller">, type: StoredType, action: Action): void {
  if (!caller.may(type, action)) throw forbidden(action, type.name);
}

export function forbidden(action: Action, what: string): EngineError {
  return new EngineError("FORBIDDEN", `No rule allows you to ${action.toLowerCase()} ${what}.`);
}

/** A filter written in the schema, which matches no row if it needs a claim that the caller lacks. */
export function ruleFilter(planning: Planning, subject: Subject, where: ConstValueNode): Filter {
  const needed: Operand[] = [];
  const view = { ...unguardedView(planning), operands: claimOperands((operand) => needed.push(operand)) };
  const filter = planFilter(view, subject, exactValueOf(where));
  const complete =
    needed.length === 0 ||
    planning.assume((bindings) => needed.every((claim) => claim(bindings) !== undefined));
  return complete ? filter : NEVER;
}

/** The same whoever the caller is, also within the `@matches` fields that it uses. */
export function filterAsWritten(planning: Planning, subject: Subject, where: ConstValueNode): Filter {
  const view: View = {
    ...unguardedView(planning),
    operands: claimOperands(() => {}),
    matches: (type, field) =>
      planMatches(field, (inner) => filterAsWritten(planning, subjectOf(type), inner)),
  };
  return planFilter(view, subject, exactValueOf(where));
}

export const callerView = memoize((planning: Planning): View => {
  const { caller } = planning;
  return {
    ...unguardedView(planning),
    spellings: planning.api.model.spellings,
    visible: (type) => visibleRows(planning, type),
    links: (link) => and(fieldsOfLink(link).map((field) => allowed(planning, field, "READ", link.through))),
    targets(field) {
      if (!field.ends.some(({ target }) => caller.may(target, "READ")))
        throw forbidden("READ", field.target.name);
      return field.ends.map((end) => ({
        end,
        filter: and([
          visibleRows(planning, end.target, deletedAtEnd(planning, field, end)),
          showsLink(planning, end),
        ]),
      }));
    },
    mustRead(field) {
      const rules = caller.rulesFor(field, "READ");
      if (!rules || rules.some(({ where }) => !where)) return;
      const name = "owner" in field ? `${field.owner.name}.${field.name}` : field.name;
      throw new EngineError(
        "FORBIDDEN",
        `You may not read ${name} on every row, so you may not filter, order, group or aggregate by it.`,
      );
    },
  };
});

/** The view of a rule, a hook's filter or the engine itself: every live row, and every field. */
export const unguardedView = memoize((planning: Planning): View => {
  const visible = (type: StoredType): Filter => {
    planning.tables.add(type.table);
    return type.deletedAt ? liveInRule(type) : notDeleted(type);
  };
  return {
    limits: planning.limits,
    lengthOf: (list) => planning.assume((bindings) => (list(bindings) as unknown[]).length),
    count: (conditions) => planning.countConditions(conditions),
    visible,
    touch: (table) => void planning.tables.add(table),
    targets: (field) => field.ends.map((end) => ({ end, filter: visible(end.target) })),
    mustRead() {},
    matches: (type, field) => planMatches(field, (where) => ruleFilter(planning, subjectOf(type), where)),
    operands(value, ...use) {
      planning.countUse(value);
      return checkedOperands(value, ...use);
    },
  };
});

const checkedOperands: Operands = (value, type, many, subject) => {
  const read = operandOf(value);
  const check = (given: unknown): unknown => leafValue(type, given, subject);
  if (!many) return converted(read, check, type);
  return converted(read, (given) => (Array.isArray(given) ? given : [given]).map(check), listOf(type));
};

/** Tells a list of values from one value of the type, as a `JSON` list may be either. */
const listOf = memoize((item: object) => ({ item }));

/** The plan is kept for each distinct filter that the hook returns. Until it has been asked, there is none. */
function hookFilter(planning: Planning, type: StoredType): Filter {
  if (!planning.hooks?.has(type.name, "beforeRead")) return ALWAYS;
  planning.hookedTypes.add(type);
  const text = planning.assume(({ readFilters }) => readFilters?.get(type));
  if (text === undefined) return ALWAYS;
  try {
    return planFilter(unguardedView(planning), subjectOf(type), { and: JSON.parse(text) as unknown });
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    throw new EngineError(
      "HOOK_FAILED",
      `${type.name}.beforeRead returned a filter that is not valid. ${error.message}`,
    );
  }
}
