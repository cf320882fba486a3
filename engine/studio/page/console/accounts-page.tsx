import { useState, type ReactNode } from "react";
import { useSession } from "../api/session.ts";
import { actAs } from "../caller/act-as.ts";
import { Button } from "../ui/button.tsx";
import { useTask } from "../ui/use-task.ts";
import { AccountList } from "./account-list.tsx";
import { ClaimsDialog } from "./claims-dialog.tsx";
import { Layout } from "./layout.tsx";

export function AccountsPage({ params }: { params: URLSearchParams }): ReactNode {
  const { model, status } = useSession();
  const [choosing, setChoosing] = useState(false);
  const task = useTask();
  const type = model.types.get(status.userType ?? "");

  const actions = status.admin && (
    <>
      <Button onClick={() => task.run(() => actAs({ claims: null }, "an anonymous caller"))}>
        Act as anonymous
      </Button>
      <Button onClick={() => setChoosing(true)}>Act by claims</Button>
    </>
  );
  return (
    <Layout page="accounts" actions={actions} problem={task.error?.message}>
      {type && !status.accounts && (
        <p className="faint">
          The rules take a {type.name}'s key for <code>$auth.sub</code>, and “Act as” gives that claim alone.
          If their token holds more, act by claims.
        </p>
      )}
      {type?.operations.page ? (
        <AccountList type={type} params={params} task={task} />
      ) : (
        <p className="nothing">
          {status.userType ? (
            "The API has no list of the users' type."
          ) : (
            <>
              No type has <code>@accounts</code>, which adds sign-up and login.
            </>
          )}
          {status.admin && " To see what the holder of any token sees, act by their claims."}
        </p>
      )}
      {choosing && <ClaimsDialog onClose={() => setChoosing(false)} />}
    </Layout>
  );
}
