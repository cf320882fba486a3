import type { ReactNode } from "react";
import type { Field } from "../api/model.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import { WholeValue } from "./fixed-field.tsx";

/** The value that someone else gave a field while it was being edited here. */
export function Clash({
  field,
  value,
  onTake,
}: {
  field: Field;
  value: unknown;
  onTake: () => void;
}): ReactNode {
  return (
    <Notice tone="warning">
      <div className="offer clash">
        <div>
          Someone else changed this to: <WholeValue field={field} value={value} />
        </div>
        <Button aria-label={`Use theirs for ${field.name}`} onClick={onTake}>
          Use theirs
        </Button>
      </div>
    </Notice>
  );
}
