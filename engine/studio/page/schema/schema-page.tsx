import { useState, type ReactNode } from "react";
import { useSession } from "../api/session.ts";
import { counted } from "../rows/counted.ts";
import { useCounts } from "../shell/counts.tsx";
import { tableHref } from "../table/view.ts";
import { useTitle } from "../ui/use-title.ts";
import { Diagram } from "./diagram.tsx";
import { SeedOffer } from "./seed-offer.tsx";

export function SchemaPage(): ReactNode {
  const { model, status } = useSession();
  const counts = useCounts();
  const [pointed, setPointed] = useState<string>();
  useTitle("Schema");

  const types = [...model.types.values()];
  const total = types.reduce((sum, { name }) => sum + (counts.get(name) ?? 0), 0);

  return (
    <>
      <header className="page-header">
        <h1>Schema</h1>
        <p>
          {counted(types.length, "type")} · {counted(total, "row")}
          {status.readOnly && " · read-only"}
        </p>
      </header>
      {status.faults.length > 0 && (
        <section className="faults" aria-label="Schema faults">
          {status.faults.map(({ severity, text }, index) => (
            <pre key={index} className={`notice ${severity}`}>
              {text}
            </pre>
          ))}
        </section>
      )}
      <SeedOffer />
      {types.length === 0 ? (
        <div className="empty">
          <h2>There are no types to show</h2>
          <p>
            {status.fullAccess
              ? "The schema stores none."
              : "The access rules let this caller use none. Sign in or paste a token, at the foot of the sidebar."}
          </p>
        </div>
      ) : (
        <div className="overview">
          <ul
            className="type-list"
            aria-label="Types and their rows"
            onMouseLeave={() => setPointed(undefined)}
          >
            {types.map((type) => (
              <li key={type.name} onMouseEnter={() => setPointed(type.name)}>
                <a href={tableHref(type)}>
                  <strong>{type.name}</strong>{" "}
                  <span className="count">
                    {counts.has(type.name) && counted(counts.get(type.name)!, "row")}
                  </span>{" "}
                  <small>{type.description ?? counted(type.fields.length, "field")}</small>
                </a>
              </li>
            ))}
          </ul>
          <Diagram model={model} pointed={pointed} onPoint={setPointed} />
        </div>
      )}
    </>
  );
}
