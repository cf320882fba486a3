import type { ReactNode } from "react";
import type { ShownMail } from "../../console/job-report.ts";
import { Queue } from "./queue.tsx";

export function MailPage({ params }: { params: URLSearchParams }): ReactNode {
  return (
    <Queue<ShownMail>
      page="mail"
      params={params}
      empty="No mail has been sent lately."
      columns={{
        To: ({ to }) => to,
        Subject: ({ subject, ofAccounts }) => (ofAccounts ? <code>{subject}</code> : subject),
      }}
      titleOf={({ subject }) => subject || "Mail"}
      factsOf={(mail, { hasSmtp }) => ({ To: mail.to, From: mail.from, Text: textOf(mail, hasSmtp) })}
      aside={({ hasSmtp }) =>
        !hasSmtp && (
          <p className="faint">
            Without <code>--smtp</code>, mail is not sent: it goes to the server's log.
          </p>
        )
      }
    />
  );
}

function textOf({ text, ofAccounts }: ShownMail, hasSmtp: boolean): ReactNode {
  if (text !== undefined) return <pre tabIndex={0}>{text}</pre>;
  if (!ofAccounts) return "Not shown, since it may hold a link that logs its reader in.";
  const where = hasSmtp ? "" : " Read it in the server's log.";
  return `Never stored, since it may hold a code.${where} A request for an address with no account sends nothing.`;
}
