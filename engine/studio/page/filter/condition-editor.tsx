import { Fragment, useEffect, useRef, type ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { judge, testsAt, type Condition } from "./condition.ts";
import { Operand } from "./operand.tsx";
import { nextSteps, stepsOf, stepText, type Quantifier } from "./path.ts";

const FURTHER = "field:";

interface ConditionEditorProps {
  readonly type: RowType;
  readonly condition: Condition;
  readonly onChange: (condition: Condition) => void;
}

/** A list of fields for each step of the path, then the test, then its operand. */
export function ConditionEditor({ type, condition, onChange }: ConditionEditorProps): ReactNode {
  const { path, operator } = condition;
  const { problem } = judge(type, condition);
  const steps = stepsOf(type, path);
  const first = useRef<HTMLSelectElement>(null);
  const isNew = useRef(condition.value === "");
  useEffect(() => {
    if (isNew.current) first.current?.focus();
  }, []);
  if (!steps) return <span className="problem">{problem}</span>;

  const tests = testsAt(steps);
  const last = steps.at(-1);
  const setStep = (index: number, text: string): void =>
    onChange(conditionAt(type, [...path.slice(0, index), text].filter(Boolean)));

  function chooseTest(choice: string): void {
    if (choice.startsWith(FURTHER)) return setStep(path.length, choice.slice(FURTHER.length));
    const sameOperand = tests[choice]!.takes === tests[operator]?.takes;
    onChange({ path, operator: choice, value: sameOperand ? condition.value : "" });
  }

  return (
    <>
      {(last ? steps : [undefined]).map((step, index) => (
        <Fragment key={index}>
          {step?.field.kind === "relation" && step.field.list && step !== last && (
            <select
              aria-label={`How many ${step.field.name}`}
              value={step.quantifier}
              onChange={({ target }) =>
                onChange({
                  ...condition,
                  path: path.with(index, stepText(step.field, step.inner, target.value as Quantifier)),
                })
              }
            >
              <option value="some">one of</option>
              <option value="every">all of</option>
              <option value="none">none of</option>
            </select>
          )}
          <select
            ref={index === 0 ? first : undefined}
            aria-label={index === 0 ? "Field" : `Field of ${steps[index - 1]!.field.name}`}
            value={step ? stepText(step.field, step.inner) : ""}
            onChange={({ target }) => setStep(index, target.value)}
          >
            <option value="">{index === 0 ? "the row" : "itself"}</option>
            {nextSteps(step?.owner ?? type).map(({ text, label }) => (
              <option key={text} value={text}>
                {label}
              </option>
            ))}
          </select>
          {step !== last && <span className="faint">›</span>}
        </Fragment>
      ))}
      <select aria-label="Test" value={operator} onChange={({ target }) => chooseTest(target.value)}>
        {!Object.hasOwn(tests, operator) && <option value={operator} />}
        {Object.entries(tests).map(([name, { label }]) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
        {last?.inner && (
          <optgroup label={`A field of ${last.inner.name}`}>
            {nextSteps(last.inner).map(({ text, label }) => (
              <option key={text} value={FURTHER + text}>
                {label}
              </option>
            ))}
          </optgroup>
        )}
      </select>
      <Operand
        key={path.join()}
        takes={tests[operator]?.takes ?? "nothing"}
        field={last?.field}
        rowType={(last?.inner ?? type) as RowType}
        value={condition.value}
        onChange={(value) => onChange({ ...condition, value })}
      />
      {problem && <span className="problem">{problem}</span>}
    </>
  );
}

/** A condition on the field at a path, with its first test and no value yet. */
export function conditionAt(type: RowType, path: readonly string[]): Condition {
  return { path, operator: Object.keys(testsAt(stepsOf(type, path)!))[0]!, value: "" };
}
