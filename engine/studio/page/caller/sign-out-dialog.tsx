import type { ReactNode } from "react";
import type { AccountNames } from "../../status.ts";
import { Button } from "../ui/button.tsx";
import { forgetAllForms, useKeptForms } from "../edits/kept-forms.ts";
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
  const unsaved = useKeptForms();

  async function confirm(): Promise<void> {
    await signOut(await clientFor(), names);
    // They hold values of rows that the next person at this tab may have no right to.
    forgetAllForms();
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
      {unsaved.length > 0 && <p>Your unsaved changes will be discarded.</p>}
    </Confirm>
  );
}
