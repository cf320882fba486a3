import type { ReactNode } from "react";
import { Dialog } from "../ui/dialog.tsx";

const SHORTCUTS = [
  [["t"], "Find a type"],
  [["/"], "Search the rows"],
  [["f"], "Add a filter"],
  [["n"], "Make a new row"],
  [["j", "k"], "Move down and up the rows, as the arrows then do"],
  [["←", "→"], "Move along a row, or resize a column from its edge"],
  [["Enter"], "Open the row, or edit and then save the cell"],
  [["[", "]"], "Go to the previous and the next page"],
  [["Ctrl+Enter"], "Save a form, or run a query"],
  [["Esc"], "Close a dialog, or leave a cell as it was"],
  [["?"], "Show this list"],
] as const;

export function ShortcutsDialog({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <Dialog title="Keyboard" onClose={onClose}>
      <dl className="shortcuts">
        {SHORTCUTS.map(([keys, meaning]) => (
          <div key={meaning}>
            <dt>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
