import { visit, type FieldNode } from "graphql";
import type { StoredType } from "../../schema/model.ts";
import { badInput } from "../base/engine-error.ts";
import type { Entries } from "../base/is-object.ts";
import { namedByNumber } from "./by-key.ts";
import { planFilter, subjectOf } from "./filter.ts";
import { operandOf } from "./late-values.ts";
import { ALWAYS } from "./logic.ts";
import type { Planning } from "./planning.ts";
import { isTautology } from "./tautology.ts";
import type { View } from "./view.ts";

/** A bulk write must say that it means every row. A filter that has quietly become empty does not. */
export function refuseAccident(
  planning: Planning,
  type: StoredType,
  { where, all }: Entries,
  node: FieldNode,
): void {
  const refuse = (cause: string): never => {
    throw badInput(
      `This could write ${type.name} rows by accident: ${cause}. To write every row, give \`all: true\` and no \`where\`.`,
    );
  };

  for (const argument of node.arguments ?? []) {
    if (argument.name.value !== "where") continue;
    visit(argument, {
      Variable({ name }) {
        if (!(name.value in planning.variables))
          refuse(`\`where\` uses $${name.value}, which the request does not supply`);
      },
    });
  }
  if (where === null || where === undefined) return all === true ? undefined : refuse("there is no `where`");

  const keyless = [...planning.api.model.types.values()].filter(({ key }) => key.moves);
  // The filter is planned alone, without rules, to see whether it chooses anything.
  const view: View = {
    limits: planning.limits,
    visible: () => ALWAYS,
    targets: ({ ends }) => ends.map((end) => ({ end, filter: ALWAYS })),
    touch() {},
    mustRead(field) {
      const numbered = keyless.find(({ key }) => key.fields[0] === field);
      if (numbered) throw namedByNumber(numbered);
    },
    // It depends on the row, which is all that matters here.
    matches: (_, { name }) => ({ kind: "expression", sql: name }),
    operands: operandOf,
    lengthOf: () => 1,
    noOperators: (subject) => refuse(`the filter on ${subject} has no operator`),
  };
  // Whether a list is empty is no part of a variable's shape, so each request is judged anew.
  const actual = operandOf(where);
  if (
    planning.assume((bindings) => isTautology(planFilter(view, subjectOf(type), actual(bindings)), bindings))
  ) {
    refuse("`where` is true whatever the row holds");
  }
}
