import type { ReactNode } from "react";
import type { AccountNames } from "../../status.ts";
import { Button } from "../ui/button.tsx";
import { Confirm } from "../ui/confirm.tsx";
import { becomeCaller, clientFor, useIdentity } from "./identity.ts";
import { signOut } from "./login.ts";

interface SignOutDialogProps {
  readonly names: AccountNames;
  readonly name: string;
  readonly onSignIn: () => void;
  readonly onClose: () => void;
}

export function SignOutDialog({ names, name, onSignIn, onClose }: SignOutDialogProps): ReactNode {
  const { login } = useIdentity();

  async function confirm(): Promise<void> {
    await signOut(await clientFor(), names);
    becomeCaller({ token: "" });
    onClose();
  }

  return (
    <Confirm title="Sign out" verb="Sign out" tone="primary" onConfirm={confirm} onClose={onClose}>
      <p>
        You are signed in as <strong>{name}</strong>.
        {!login && " That login is this site's cookie, so its other pages are signed out too."}
      </p>
      {!login && (
        <p>
          <Button onClick={onSignIn}>Use another account in this tab</Button>
        </p>
      )}
    </Confirm>
  );
}
