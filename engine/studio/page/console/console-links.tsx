import type { ReactNode } from "react";
import { useAddress } from "../shell/address.ts";
import { Icon } from "../ui/icon.tsx";
import { CONSOLE_PAGES, consoleHref, type PageName } from "./pages.ts";

export function ConsoleLinks(): ReactNode {
  const { path } = useAddress();
  return (
    <nav className="console-links" aria-label="Console">
      {Object.entries(CONSOLE_PAGES).map(([name, { title, icon }]) => (
        <a key={name} href={consoleHref(name as PageName)} aria-current={path === name && "page"}>
          <Icon name={icon} /> <span className="name">{title}</span>
        </a>
      ))}
    </nav>
  );
}
