import { useState, type ReactNode } from "react";
import type { AccountNames } from "../../status.ts";
import { Button } from "../ui/button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Notice } from "../ui/notice.tsx";
import { useTask } from "../ui/use-task.ts";
import { becomeCaller } from "./identity.ts";
import { signIn } from "./login.ts";

interface SignInDialogProps {
  readonly names: AccountNames;
  readonly onToken: () => void;
  readonly onClose: () => void;
}

export function SignInDialog({ names, onToken, onClose }: SignInDialogProps): ReactNode {
  const [email, setEmail] = useState("");
  const [password, setPassword] = useState("");
  const task = useTask();

  async function submit(): Promise<void> {
    if (!/^\S+@\S+$/.test(email.trim()) || !password)
      throw new Error("Give the account's email and its password.");
    becomeCaller(await signIn(names, email.trim(), password));
    onClose();
  }

  return (
    <Dialog
      title="Sign in"
      onClose={onClose}
      onSubmit={() => task.run(submit)}
      actions={
        <>
          <Button onClick={onToken}>Use a token</Button>
          <Button type="submit" tone="primary" disabled={task.busy}>
            Sign in
          </Button>
        </>
      }
    >
      <label className="labelled">
        Email
        <input
          type="email"
          autoComplete="username"
          value={email}
          onChange={(event) => setEmail(event.target.value)}
        />
      </label>
      <label className="labelled">
        Password
        <input
          type="password"
          autoComplete="current-password"
          value={password}
          onChange={(event) => setPassword(event.target.value)}
        />
      </label>
      <p className="faint">
        The login is for this tab alone. <code>engine account add EMAIL --role admin</code> makes the first
        admin.
      </p>
      <Notice tone="error">{task.error?.message}</Notice>
    </Dialog>
  );
}
