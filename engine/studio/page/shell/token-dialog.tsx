import { useState, type ReactNode } from "react";
import { Client } from "../api/client.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useTask } from "../ui/use-task.ts";
import { claimsOf, pastedToken } from "./token.ts";

interface TokenDialogProps {
  readonly token: string;
  readonly onChoose: (token: string) => void;
  readonly onClose: () => void;
}

export function TokenDialog({ token, onChoose, onClose }: TokenDialogProps): ReactNode {
  const [text, setText] = useState(token);
  const task = useTask();
  const pasted = pastedToken(text);
  const claims = claimsOf(pasted);

  async function choose(): Promise<void> {
    if (pasted && !claims) throw new Error("That is not a JWT, which is three parts joined by dots.");
    await new Client(pasted).demand("studio/status");
    onChoose(pasted);
  }

  return (
    <Dialog
      title="See the data as a caller"
      onClose={onClose}
      onSubmit={() => task.run(choose)}
      actions={
        <>
          {token && <Button onClick={() => onChoose("")}>Remove token</Button>}
          <Button type="submit" tone="primary" disabled={task.busy}>
            Use token
          </Button>
        </>
      }
    >
      <p>
        Every request then carries this token, until the tab is closed. <code>engine token --role admin</code>{" "}
        makes one with full access.
      </p>
      <textarea
        className="code token"
        aria-label="Token"
        placeholder="Paste a JWT"
        spellCheck={false}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      {claims && <pre aria-label="Claims">{JSON.stringify(claims, null, 2)}</pre>}
      <Notice tone="error">{task.error?.message}</Notice>
    </Dialog>
  );
}
