import { useState, type ReactNode } from "react";
import { serverUrl } from "../api/server-url.ts";
import { SessionContext } from "../api/session.ts";
import { useConnection } from "../api/use-connection.ts";
import { ActingBanner } from "../caller/acting-banner.tsx";
import { CallerButton } from "../caller/caller-button.tsx";
import { useIdentity } from "../caller/identity.ts";
import { ConsoleLinks } from "../console/console-links.tsx";
import { IconButton } from "../ui/button.tsx";
import { Icon } from "../ui/icon.tsx";
import { Notice } from "../ui/notice.tsx";
import { useShortcuts } from "../ui/use-shortcuts.ts";
import { CountsProvider } from "./counts.tsx";
import { ShortcutsDialog } from "./shortcuts-dialog.tsx";
import { chooseTheme, useTheme } from "./theme.ts";
import { TypeLinks } from "./type-links.tsx";

/** The sidebar and the session, around a page. The page is shown once there is a session. */
export function Shell({
  section,
  children,
}: {
  section: "schema" | "data" | "query" | "console";
  children: ReactNode;
}): ReactNode {
  const { client, serial } = useIdentity();
  const [dialog, setDialog] = useState<"shortcuts">();
  const { session, problem } = useConnection(client);
  const otherTheme = useTheme() === "dark" ? "light" : "dark";
  const faults = session?.status.faults ?? [];
  const broken = faults.some(({ severity }) => severity === "error");
  useShortcuts({ "?": () => setDialog("shortcuts") });

  return (
    <SessionContext value={session}>
      <CountsProvider key={serial}>
        <div className="shell">
          <aside className="sidebar">
            <p className="brand">
              <img src={serverUrl("studio/icon.svg")} alt="" /> SDLite <span>studio</span>
            </p>
            <nav aria-label="Pages">
              <a href={serverUrl("#/")} aria-current={section === "schema" && "page"}>
                <Icon name="schema" /> <span className="name">Schema</span>
                {faults.length > 0 && (
                  <span className={`badge ${broken ? "error" : "warning"}`}>{faults.length}</span>
                )}
              </a>
              <a href={serverUrl("studio/query")} aria-current={section === "query" && "page"}>
                <Icon name="query" /> <span className="name">Query</span>
              </a>
            </nav>
            {session?.status.operator && <ConsoleLinks />}
            {session && <TypeLinks />}
            <footer>
              <CallerButton />
              <IconButton
                icon="theme"
                label={`Use the ${otherTheme} theme`}
                onClick={() => chooseTheme(otherTheme)}
              />
              <IconButton icon="keyboard" label="Keyboard shortcuts" onClick={() => setDialog("shortcuts")} />
            </footer>
          </aside>
          <main>
            <ActingBanner />
            <Notice tone="error">{problem}</Notice>
            {broken && section !== "schema" && (
              <Notice tone="warning">
                The schema has errors, so its last good version is running.{" "}
                <a href={serverUrl("#/")}>See them</a>
              </Notice>
            )}
            {session && children}
          </main>
        </div>
      </CountsProvider>
      {dialog === "shortcuts" && <ShortcutsDialog onClose={() => setDialog(undefined)} />}
    </SessionContext>
  );
}
