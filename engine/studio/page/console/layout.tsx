import type { ReactNode } from "react";
import { Notice } from "../ui/notice.tsx";
import { CONSOLE_PAGES, type PageName } from "./pages.ts";

interface LayoutProps {
  readonly page: PageName;
  readonly summary?: ReactNode;
  readonly actions?: ReactNode;
  readonly problem: string | undefined;
  readonly children: ReactNode;
}

/** A page of the console: its header, and a body that scrolls. */
export function Layout({ page, summary, actions, problem, children }: LayoutProps): ReactNode {
  const { title } = CONSOLE_PAGES[page];
  return (
    <>
      <header className="page-header">
        <h1>{title}</h1>
        <p>{summary}</p>
        {actions}
      </header>
      <section className="console" aria-label={title} tabIndex={0}>
        <Notice tone="error">{problem}</Notice>
        {children}
      </section>
    </>
  );
}
