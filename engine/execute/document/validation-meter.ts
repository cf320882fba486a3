import { Kind, type DocumentNode, type FieldNode, type SelectionSetNode, type ValidationRule } from "graphql";
import { EngineError } from "../../base/engine-error.ts";
import type { Budget } from "../../base/limits.ts";

/** A document that is shorter than this, and has no fragments, is validated in a few milliseconds. */
const HARMLESS_LENGTH = 500;
/** A step is about as much work as comparing one character of two fields' arguments. */
const FREE_STEPS = 1_000_000;
const STEPS_PER_CHARACTER = 4;
const STEPS_PER_FRAGMENT = 2;
const STEPS_BETWEEN_CLOCKS = 2000;

/**
 * Stops a validation that passes its deadline, or whose work is out of all proportion to the document. graphql-js
 * cannot be interrupted, so the meter sits on what its costly rules read again and again: fragments and arguments.
 */
export class ValidationMeter {
  readonly #budget: Budget;
  readonly #harmless: boolean;
  readonly #maxSteps: number;
  readonly #watched = new Map<FieldNode, FieldNode["arguments"]>();
  #steps = 0;
  #nextClock = STEPS_BETWEEN_CLOCKS;

  constructor(text: string, budget: Budget) {
    this.#budget = budget;
    this.#harmless = text.length < HARMLESS_LENGTH && !text.includes("...");
    this.#maxSteps = FREE_STEPS + text.length * STEPS_PER_CHARACTER;
  }

  /** What must go before the other rules. */
  rules(document: DocumentNode): ValidationRule[] {
    if (this.#harmless) return [];
    const meter: ValidationRule = (context) => {
      for (const definition of document.definitions)
        if ("selectionSet" in definition) this.#watchArguments(definition.selectionSet);
      const getFragment = context.getFragment.bind(context);
      context.getFragment = (name) => {
        this.#count(STEPS_PER_FRAGMENT);
        return getFragment(name);
      };
      return {
        enter: (node) => {
          // Each operation is checked against the variables in all the fragments that it reaches.
          const isOperation = node.kind === Kind.OPERATION_DEFINITION && document.definitions.length > 1;
          this.#count(isOperation ? context.getRecursiveVariableUsages(node).length : 1);
        },
      };
    };
    return [meter];
  }

  /** Leaves the document as it was. */
  remove(): void {
    for (const [field, value] of this.#watched) Object.defineProperty(field, "arguments", { value });
  }

  /** Fields with one response key are compared in pairs, each time by printing their arguments. */
  #watchArguments({ selections }: SelectionSetNode): void {
    for (const selection of selections) {
      if (selection.kind === Kind.FRAGMENT_SPREAD) continue;
      if (selection.selectionSet) this.#watchArguments(selection.selectionSet);
      if (selection.kind !== Kind.FIELD || !selection.arguments?.length) continue;

      const all = selection.arguments;
      const length = all.at(-1)!.loc!.end - all[0]!.loc!.start;
      // The other rules read them a few times in all.
      let freeReads = 16;
      const get = () => {
        if (freeReads-- <= 0) this.#count(length);
        return all;
      };
      this.#watched.set(selection, all);
      Object.defineProperty(selection, "arguments", { get });
    }
  }

  #count(steps: number): void {
    this.#steps += steps;
    if (this.#steps < this.#nextClock) return;
    if (this.#steps > this.#maxSteps) throw tooRepetitive();
    this.#budget.foresee(0);
    this.#nextClock = this.#steps + STEPS_BETWEEN_CLOCKS;
  }
}

export function tooRepetitive(): EngineError {
  return new EngineError(
    "LIMIT_EXCEEDED",
    "The operation repeats a field too many times to be validated. Select each field once.",
  );
}
