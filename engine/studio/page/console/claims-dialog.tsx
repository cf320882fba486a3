import { useState, type ReactNode } from "react";
import { isObject, type Entries } from "../../../base/is-object.ts";
import { actAs } from "../caller/act-as.ts";
import { Confirm } from "../ui/confirm.tsx";

/** Acts as a caller who has no account here, such as one whose token another service signs. */
export function ClaimsDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [sub, setSub] = useState("");
  const [roles, setRoles] = useState("");
  const [more, setMore] = useState("");

  function confirm(): Promise<void> {
    const listed = roles.split(",").flatMap((role) => role.trim() || []);
    const claims = { ...(sub.trim() && { sub: sub.trim() }), roles: listed, ...parsed(more) };
    return actAs({ claims }, [claims.sub ?? "a caller", claims.roles].flat().join(" · "));
  }

  return (
    <Confirm
      title="Act by claims"
      verb="Act as this caller"
      tone="primary"
      onConfirm={confirm}
      onClose={onClose}
    >
      <label className="labelled">
        Subject (sub)
        <input value={sub} onChange={(event) => setSub(event.target.value)} />
      </label>
      <label className="labelled">
        Roles, with commas between
        <input value={roles} onChange={(event) => setRoles(event.target.value)} />
      </label>
      <label className="labelled">
        Other claims, as JSON
        <textarea
          className="code"
          placeholder='{ "team": "t1" }'
          spellCheck={false}
          value={more}
          onChange={(event) => setMore(event.target.value)}
        />
      </label>
    </Confirm>
  );
}

function parsed(json: string): Entries {
  try {
    const claims: unknown = JSON.parse(json.trim() || "{}");
    if (isObject(claims)) return claims;
  } catch {
    // The message below says more than the parser's.
  }
  throw new Error('Other claims are a JSON object, such as { "team": "t1" }.');
}
