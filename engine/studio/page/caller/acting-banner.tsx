import type { ReactNode } from "react";
import { Button } from "../ui/button.tsx";
import { setActing, useIdentity } from "./identity.ts";

/** Stands above every page while an admin acts as someone else, also where the server refuses that caller. */
export function ActingBanner(): ReactNode {
  const { acting } = useIdentity();
  if (!acting) return null;

  function stop(): void {
    setActing(undefined);
    location.assign(acting!.from);
  }

  return (
    <section className="acting" aria-label="Acting as another caller">
      <p>
        You are acting as <strong>{acting.name}</strong>. What you write is written as them.
      </p>
      <Button onClick={stop}>Stop acting</Button>
    </section>
  );
}
