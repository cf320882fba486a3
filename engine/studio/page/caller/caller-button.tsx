import { useContext, useState, type ReactNode } from "react";
import { SessionContext, type Session } from "../api/session.ts";
import { TokenDialog } from "../shell/token-dialog.tsx";
import { claimsOf } from "../shell/token.ts";
import { Button } from "../ui/button.tsx";
import { becomeCaller, useIdentity, type Identity } from "./identity.ts";
import { SignInDialog } from "./sign-in-dialog.tsx";
import { SignOutDialog } from "./sign-out-dialog.tsx";

/** Names the caller, and opens the dialog that changes them. */
export function CallerButton(): ReactNode {
  const session = useContext(SessionContext);
  const identity = useIdentity();
  const { token, login, acting } = identity;
  const [dialog, setDialog] = useState<"in" | "out" | "token">();
  const names = login?.names ?? session?.status.accounts;
  const name = callerName(identity, session);
  const close = (): void => setDialog(undefined);

  function open(): void {
    const hasLogin = login ?? (!token && session?.status.caller);
    // A read-only server can start no login.
    if (!names?.logIn) setDialog("token");
    else setDialog(hasLogin ? "out" : token ? "token" : "in");
  }

  function chooseToken(chosen: string): void {
    becomeCaller({ token: chosen });
    close();
  }

  return (
    <>
      <Button icon="key" tone="quiet" title="Change the caller" disabled={Boolean(acting)} onClick={open}>
        <span className="name">{name}</span>
      </Button>
      {dialog === "in" && names && (
        <SignInDialog names={names} onToken={() => setDialog("token")} onClose={close} />
      )}
      {dialog === "out" && names && (
        <SignOutDialog names={names} name={name} onSignIn={() => setDialog("in")} onClose={close} />
      )}
      {dialog === "token" && <TokenDialog token={token} onChoose={chooseToken} onClose={close} />}
    </>
  );
}

function callerName({ token, login, acting }: Identity, session: Session | undefined): string {
  if (acting) return acting.name;
  const caller = session?.status.caller;
  if (!token && !caller) {
    if (session?.status.accounts?.logIn) return "Sign in";
    return session?.status.fullAccess ? "Full access" : "Anonymous";
  }
  const { sub, roles } = caller ?? claimsOf(token) ?? {};
  const who = login?.email ?? (token ? sub : (caller?.email ?? sub));
  return [who ?? [], roles ?? []].flat().join(" · ") || "Token";
}
