import type {
  Column,
  Composite,
  EmbeddedType,
  MatchedField,
  RelationField,
  StoredField,
  StoredType,
  ValueField,
} from "../../schema/model.ts";
import { didYouMean } from "../../schema/did-you-mean.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { operatorsOf } from "../api/filter-inputs.ts";
import { filterMembers, type FilterMember } from "../api/members.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { limitExceeded } from "../base/limits.ts";
import { withAnyCaseIndex } from "./any-case.ts";
import { ITEM, joinOf, within } from "./join.ts";
import { ALWAYS, and, columnTerm, isNull, NEVER, not, or } from "./logic.ts";
import { truthTests } from "./matches.ts";
import { jsonTests, listTests, valueTests } from "./operators.ts";
import type { Filter } from "./plan.ts";
import { countTerm } from "./summary.ts";
import { relatedSources, type View } from "./view.ts";
import { sudographTests } from "./sudograph.ts";

/** The rows or objects that a filter is applied to. */
export interface Subject {
  /** The type that the filter was written for: this one, or an interface or a union that stands for it. */
  readonly declared: Composite;
  readonly type: StoredType | EmbeddedType;
  /** For an embedded type, the column that holds the object. */
  readonly base?: Column | undefined;
  readonly hops: number;
}

export function subjectOf(type: StoredType, declared: Composite = type): Subject {
  return { declared, type, hops: 0 };
}

/** Plans a filter of the API. No filter, or null, matches every row. */
export function planFilter(view: View, subject: Subject, input: unknown): Filter {
  if (input === null || input === undefined) return ALWAYS;
  view.count?.(1);
  const members = filterMembers(subject.declared);
  return and(
    Object.entries(entriesOf(input, subject.declared.name)).map(([name, value]) => {
      const member = members.get(name);
      if (!member)
        throw badInput(
          `A filter on ${subject.declared.name} has no entry \`${name}\`.${didYouMean(name, members.keys())}`,
        );
      const takesNull =
        member.kind === "field" &&
        !member.deep &&
        !member.field.list &&
        (member.field.kind === "relation" || member.field.type.kind === "embedded");
      if (value === null && !takesNull) {
        throw badInput(
          `The filter on ${subject.declared.name} gives null for \`${name}\`. Leave it out, or test for null with \`isNull\`.`,
        );
      }
      return planEntry(view, subject, member, value);
    }),
  );
}

/** The rows on which a `@matches` field is true, for a filter or an order. An interface's types each have their own. */
export function matchedRows(view: View, { type }: Subject, { name }: MatchedField): Filter {
  const field = type.fields.get(name) as MatchedField;
  view.mustRead(field);
  return view.matches(type as StoredType, field);
}

function planEntry(view: View, subject: Subject, member: FilterMember, value: unknown): Filter {
  switch (member.kind) {
    case "and":
    case "or":
      return (member.kind === "and" ? and : or)(
        [value].flat().map((part) => planFilter(view, subject, part)),
      );
    case "not":
      return not(planFilter(view, subject, value));
    case "member":
      return member.type === subject.type
        ? planFilter(view, { ...subject, declared: member.type }, value)
        : NEVER;
    case "matches": {
      const name = `${subject.type.name}.${member.field.name}`;
      const type = builtInScalars.Boolean;
      const operators = operatorsIn(view, value, name, operatorsOf(type, false));
      return truthTests(matchedRows(view, subject, member.field), operators, {
        subject: name,
        type,
        operands: view.operands,
      });
    }
  }

  const field = subject.type.fields.get(member.field.name) as StoredField;
  view.mustRead(field);
  if (field.kind === "value") return valueFilter(view, subject, field, value);

  const declared = (member.field as RelationField).target;
  const some = (input: unknown, negate = false): Filter =>
    related(view, subject, field, declared, input, negate, member.deep);
  switch (member.kind) {
    case "field":
      return value === null ? not(some(undefined)) : some(value);
    case "isNull":
      return value ? not(some(undefined)) : some(undefined);
    case "every":
      return not(some(value, true));
    case "none":
      return not(some(value));
    case "count": {
      const sources = relatedSources(view, field, subject.base, member.deep);
      const name = `${subject.type.name}.${field.name}${member.deep ? "_deep" : ""}_count`;
      const operators = operatorsIn(view, value, name, operatorsOf(builtInScalars.Int, false));
      return valueTests(countTerm({ sources, directions: [] }), operators, {
        subject: name,
        type: builtInScalars.Int,
        operands: view.operands,
      });
    }
  }
}

function related(
  view: View,
  subject: Subject,
  field: RelationField,
  declared: Composite,
  input: unknown,
  negate: boolean,
  deep = false,
): Filter {
  const hops = subject.hops + 1;
  if (hops > view.limits.maxFilterDepth) throw limitExceeded(view.limits, "maxFilterDepth");
  return or(
    view.targets(field).map(({ end, filter: reachable }): Filter => {
      const wanted = planFilter(view, { declared, type: end.target, hops }, input);
      const filter = and([reachable, negate ? not(wanted) : wanted]);
      if (filter === NEVER) return NEVER;
      const hop = joinOf(end, view, subject.base);
      // Whoever reaches some row reaches one in a single hop.
      const join = deep && filter !== reachable ? { ...hop, deep: { through: reachable } } : hop;
      return { kind: "related", join, type: end.target, filter };
    }),
  );
}

function valueFilter(view: View, subject: Subject, field: ValueField, value: unknown): Filter {
  const { type } = field;
  const column = within(subject.base, field.column);
  if (type.kind === "embedded") {
    const base = field.list ? ITEM : column;
    const missing = isNull(columnTerm(base));
    if (value === null) return missing;
    const filter = and([
      not(missing),
      planFilter(view, { declared: type, type, base, hops: subject.hops }, value),
    ]);
    return field.list ? { kind: "item", column, filter } : filter;
  }

  const tested = { subject: `${subject.type.name}.${field.name}`, type, operands: view.operands };
  const [own, rest] = sudographTests(view, field, column, value, tested.subject);
  if (own.length > 0) return and(rest ? [...own, valueFilter(view, subject, field, rest)] : own);
  const operators = operatorsIn(view, value, tested.subject, operatorsOf(type, field.list));
  if (field.list) return listTests(column, operators, tested);
  if (column.storage === "json")
    return jsonTests(column, operators, tested, (list) => {
      const length = view.lengthOf(list);
      view.count?.(length);
      return length;
    });
  const tests = valueTests(columnTerm(column), operators, tested);
  return subject.type.kind === "stored" ? withAnyCaseIndex(subject.type, column, tests) : tests;
}

// A caller's filter has been checked against the API by now. Those of rules and hooks are first checked here.

function operatorsIn(view: View, value: unknown, subject: string, known: object): Entries {
  const operators = entriesOf(value, subject);
  const names = Object.keys(operators);
  const unknown = names.find((name) => !Object.hasOwn(known, name));
  if (unknown)
    throw badInput(
      `The filter on ${subject} has no operator \`${unknown}\`.${didYouMean(unknown, Object.keys(known))}`,
    );
  if (names.every((name) => name === "ignoreCase" || name === "path")) view.noOperators?.(subject);
  return operators;
}

function entriesOf(value: unknown, subject: string): Entries {
  if (typeof value === "object" && !Array.isArray(value)) return value as Entries;
  throw badInput(`The filter on ${subject} must be an object, such as { eq: … }.`);
}
