import type { ReactNode } from "react";
import { useSession } from "../api/session.ts";
import { useTitle } from "../ui/use-title.ts";
import { AccountsPage } from "./accounts-page.tsx";
import { BackupsPage } from "./backups-page.tsx";
import { JobsPage } from "./jobs-page.tsx";
import { MailPage } from "./mail-page.tsx";
import { OperationsPage } from "./operations-page.tsx";
import { CONSOLE_PAGES, type PageName } from "./pages.ts";
import { RulesPage } from "./rules-page.tsx";

const BODIES: Record<PageName, (props: { params: URLSearchParams }) => ReactNode> = {
  accounts: AccountsPage,
  rules: RulesPage,
  jobs: JobsPage,
  mail: MailPage,
  backups: BackupsPage,
  operations: OperationsPage,
};

/** The server checks each call too. This check only spares the caller a page of refusals. */
export function ConsolePage({ name, params }: { name: PageName; params: URLSearchParams }): ReactNode {
  const { status } = useSession();
  const { title } = CONSOLE_PAGES[name];
  const Body = BODIES[name];
  useTitle(title);

  if (status.operator) return <Body key={status.fingerprint} params={params} />;
  return (
    <div className="empty">
      <h1>{title}: for admins only</h1>
      <p>Sign in as an admin or use an admin's token, with the button that names the caller.</p>
    </div>
  );
}
