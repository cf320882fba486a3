import { useState, type ReactNode } from "react";
import type { Target } from "../../../base/acting-token.ts";
import type { Row } from "../api/client.ts";
import { companionName, fieldNamed, type RowType } from "../api/model.ts";
import { useSession } from "../api/session.ts";
import { useRead } from "../api/use-read.ts";
import { actAs } from "../caller/act-as.ts";
import { searchOf } from "../rows/search.ts";
import { summaryOf, summarySelection } from "../rows/summary.ts";
import { navigate } from "../shell/address.ts";
import { PAGE_SIZE } from "../table/arguments.ts";
import { SearchBox } from "../table/search-box.tsx";
import type { PageInfo } from "../table/use-page.ts";
import { tableHref } from "../table/view.ts";
import { Button } from "../ui/button.tsx";
import { Notice } from "../ui/notice.tsx";
import type { Task } from "../ui/use-task.ts";
import { LoginsDialog } from "./logins-dialog.tsx";
import { PageLinks } from "./page-links.tsx";
import { consoleHref } from "./pages.ts";
import { ReportTable } from "./report-table.tsx";

interface Account {
  readonly key: unknown;
  readonly name: string;
  readonly roles: readonly string[];
}

interface AccountListProps {
  readonly type: RowType;
  readonly params: URLSearchParams;
  readonly task: Task;
}

/** The users, live, as the API gives them to an admin. */
export function AccountList({ type, params, task }: AccountListProps): ReactNode {
  const { status } = useSession();
  const [search, after] = [params.get("search") ?? "", params.get("after") ?? ""];
  const [opened, setOpened] = useState<Account>();
  const fields = status.accounts ? ["email", "roles"].filter((name) => fieldNamed(type, name)?.readable) : [];
  const root = type.operations.page!;
  // A full-text index may leave out the email, by which an account is mostly sought.
  const { filters } = searchOf({ ...type, operations: {} }, search);
  const { value, errors } = useRead<{ nodes: Row[]; pageInfo: PageInfo }>(
    {
      root,
      args: {
        input: search ? { [companionName(type, "and")]: filters } : undefined,
        first: PAGE_SIZE,
        after: after || undefined,
      },
      selection: [
        ["nodes", [...summarySelection(type), ...fields]],
        ["pageInfo", ["hasNextPage", "endCursor"]],
      ],
    },
    "live",
  );
  const accounts = value?.nodes.map((row): Account => {
    const { key, label } = summaryOf(type, row);
    const { email, roles } = row as { email?: string; roles?: string[] | null };
    return { key, name: (status.accounts && email) || label, roles: roles ?? [] };
  });
  const targetOf = ({ key }: Account): Target =>
    status.accounts ? { account: key } : { claims: { sub: String(key) } };

  const actions = (account: Account): ReactNode => (
    <>
      {status.accounts && <Button onClick={() => setOpened(account)}>Logins</Button>}
      {status.admin && (
        <Button onClick={() => task.run(() => actAs(targetOf(account), account.name))}>Act as</Button>
      )}
    </>
  );
  return (
    <>
      <div className="controls toolbar">
        <SearchBox
          type={type}
          text={search}
          onSearch={(text) => navigate(consoleHref("accounts", { search: text }), "replace")}
        />
      </div>
      <Notice tone="error">{errors?.[0]?.message}</Notice>
      <ReportTable
        label="Accounts"
        items={accounts}
        keyOf={({ key }) => String(key)}
        columns={{
          Account: (account) => (
            <a href={tableHref(type, { row: JSON.stringify(account.key) })}>{account.name}</a>
          ),
          Key: ({ key }) => <code>{String(key)}</code>,
          ...(fields.includes("roles") && {
            Roles: ({ roles }: Account) => roles.join(", ") || <span className="absent">none</span>,
          }),
        }}
        actions={actions}
        empty={search ? "No account matches." : "There are no accounts yet."}
      />
      <PageLinks
        first={after && consoleHref("accounts", { search })}
        next={
          value?.pageInfo.hasNextPage && consoleHref("accounts", { search, after: value.pageInfo.endCursor! })
        }
      />
      {opened && (
        <LoginsDialog account={opened.key} name={opened.name} onClose={() => setOpened(undefined)} />
      )}
    </>
  );
}
