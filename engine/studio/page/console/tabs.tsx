import type { ReactNode } from "react";

interface TabsProps {
  readonly label: string;
  /** The title of each choice. */
  readonly choices: Readonly<Record<string, string>>;
  readonly chosen: string;
  readonly hrefOf: (choice: string) => string;
}

export function Tabs({ label, choices, chosen, hrefOf }: TabsProps): ReactNode {
  return (
    <nav className="tabs" aria-label={label}>
      {Object.entries(choices).map(([choice, title]) => (
        <a key={choice} href={hrefOf(choice)} aria-current={choice === chosen}>
          {title}
        </a>
      ))}
    </nav>
  );
}
