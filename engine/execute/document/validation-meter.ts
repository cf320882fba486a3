import { Kind, type ValidationRule } from "graphql";
import { EngineError } from "../../base/engine-error.ts";
import type { Budget } from "../../base/limits.ts";

/** A document that is shorter than this, and has no fragments, is validated in a moment. */
const HARMLESS_LENGTH = 500;
/** A step is a visit to a node, or a look at a fragment or a variable. An ordinary document takes one a token. */
const FREE_STEPS = 500_000;
const STEPS_PER_TOKEN = 2;
const STEPS_BETWEEN_CLOCKS = 1000;

/**
 * A rule, if one is needed, that stops a validation at its deadline, or once its work is out of all proportion to
 * the document. It must be the first. graphql-js itself bounds the comparing of fields, and no other work.
 */
export function meterFor(text: string, budget: Budget): ValidationRule[] {
  if (text.length < HARMLESS_LENGTH && !text.includes("...")) return [];
  const maxSteps = FREE_STEPS + Math.min(text.length, budget.limits.maxTokens) * STEPS_PER_TOKEN;
  const hasVariables = text.includes("$");
  let steps = 0;
  let nextClock = STEPS_BETWEEN_CLOCKS;

  function count(more: number): void {
    steps += more;
    if (steps < nextClock) return;
    if (steps > maxSteps) throw tooRepetitive();
    budget.foresee(0);
    nextClock = steps + STEPS_BETWEEN_CLOCKS;
  }

  const meter: ValidationRule = (context) => {
    // Every rule that follows fragments asks the context for them.
    const getFragment = context.getFragment.bind(context);
    context.getFragment = (name) => {
      count(1);
      return getFragment(name);
    };
    return {
      enter(node) {
        // Each operation is checked against the variables in all the fragments that it reaches.
        count(
          node.kind === Kind.OPERATION_DEFINITION && hasVariables
            ? context.getRecursiveVariableUsages(node).length
            : 1,
        );
      },
    };
  };
  return [meter];
}

export function tooRepetitive(): EngineError {
  return new EngineError(
    "LIMIT_EXCEEDED",
    "The operation repeats a field too many times to be validated. Select each field once.",
  );
}
