import { useRef, type ReactNode } from "react";
import type { RowType } from "../api/model.ts";
import { Icon } from "../ui/icon.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { useTyping } from "../ui/use-typing.ts";

interface SearchBoxProps {
  readonly type: RowType;
  readonly text: string;
  readonly onSearch: (text: string) => void;
}

export function SearchBox({ type, text, onSearch }: SearchBoxProps): ReactNode {
  const [typed, setTyped] = useTyping(text, onSearch);
  const input = useRef<HTMLInputElement>(null);
  useShortcuts({ "/": () => input.current?.select() });

  return (
    <div className="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder={`Search ${type.name}`}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
        onKeyDown={(event) => event.key === "Enter" && event.currentTarget.blur()}
      />
      <kbd>/</kbd>
    </div>
  );
}
