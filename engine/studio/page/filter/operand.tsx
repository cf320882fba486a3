import type { ReactNode } from "react";
import type { Row } from "../api/client.ts";
import type { Field, LeafField, RowType } from "../api/model.ts";
import { useRead } from "../api/use-read.ts";
import { LeafInput } from "../form/leaf-input.tsx";
import { PickedRow, RowPicker } from "../form/row-picker.tsx";
import { rowCall } from "../rows/key-filter.ts";
import { keyText, summaryOf, summarySelection } from "../rows/summary.ts";
import { useTyping } from "../ui/use-typing.ts";
import { parseKey } from "./condition.ts";
import type { Test } from "./tests.ts";

interface OperandProps {
  readonly takes: Test["takes"];
  readonly field: Field | undefined;
  readonly rowType: RowType;
  readonly value: string;
  readonly onChange: (value: string) => void;
}

/** The input for what a test compares with. */
export function Operand({ takes, field, rowType, value, onChange }: OperandProps): ReactNode {
  const [typed, setTyped] = useTyping(value, onChange);
  switch (takes) {
    case "nothing":
      return null;
    case "count":
      return (
        <input
          aria-label="Value"
          inputMode="numeric"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      );
    case "value":
      return (
        <LeafInput
          aria-label="Value"
          placeholder="a value"
          field={field as LeafField}
          text={typed}
          onText={setTyped}
        />
      );
    case "row":
      if (value) return <ChosenRow type={rowType} rowKey={parseKey(value)} onRemove={() => onChange("")} />;
      return (
        <RowPicker aria-label="Value" types={[rowType]} onPick={({ key }) => onChange(JSON.stringify(key))} />
      );
  }
}

function ChosenRow({
  type,
  rowKey,
  onRemove,
}: {
  type: RowType;
  rowKey: unknown;
  onRemove: () => void;
}): ReactNode {
  const { value, loading } = useRead<{ nodes: Row[] }>(rowCall(type, rowKey, summarySelection(type)), "once");
  const row = loading ? undefined : value?.nodes[0];
  return <PickedRow label={row ? summaryOf(type, row).label : keyText(rowKey)} onRemove={onRemove} />;
}
