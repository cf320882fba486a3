import type { ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { labelFields } from "../rows/summary.ts";
import type { View } from "../table/view.ts";
import { IconButton } from "../ui/button.tsx";
import type { Condition } from "./condition.ts";
import { conditionAt, ConditionEditor } from "./condition-editor.tsx";

interface FilterBuilderProps {
  readonly type: RowType;
  readonly view: View;
  readonly onChange: (change: Partial<View>) => void;
}

export function FilterBuilder({ type, view: { conditions, any }, onChange }: FilterBuilderProps): ReactNode {
  if (conditions.length === 0) return null;
  return (
    <div className="filters">
      {conditions.map((condition, index) => (
        <div key={index} className="condition" role="group" aria-label={`Filter ${index + 1}`}>
          {index === 1 ? (
            <select
              className="joiner"
              aria-label="Join"
              value={any ? "or" : "and"}
              onChange={() => onChange({ any: !any })}
            >
              <option>and</option>
              <option>or</option>
            </select>
          ) : (
            <span className="joiner">{index === 0 ? "Where" : any ? "or" : "and"}</span>
          )}
          <ConditionEditor
            type={type}
            condition={condition}
            onChange={(changed) => onChange({ conditions: conditions.with(index, changed) })}
          />
          <IconButton
            icon="close"
            label="Remove this filter"
            onClick={() => onChange({ conditions: conditions.toSpliced(index, 1) })}
          />
        </div>
      ))}
    </div>
  );
}

export function newCondition(type: RowType): Condition {
  const field = labelFields(type).find(({ filterable }) => filterable);
  return conditionAt(type, field ? [field.name] : []);
}
