import type { ReactNode } from "react";
import { useSession } from "./api/session.ts";
import { ConsolePage } from "./console/console-page.tsx";
import { isConsolePage } from "./console/pages.ts";
import { SchemaPage } from "./schema/schema-page.tsx";
import { useAddress } from "./shell/address.ts";
import { Shell } from "./shell/shell.tsx";
import { start } from "./shell/start.tsx";
import "./styles/schema.css";
import "./styles/table.css";
import "./styles/form.css";
import "./styles/grid.css";
import "./styles/import.css";
import "./styles/console.css";
import { TablePage } from "./table/table-page.tsx";
import { readView } from "./table/view.ts";

function Browse(): ReactNode {
  const { path, params } = useAddress();
  if (isConsolePage(path)) {
    return (
      <Shell section="console">
        <ConsolePage name={path} params={params} />
      </Shell>
    );
  }
  const typeName = /^data\/(.+)$/.exec(path)?.[1];
  return (
    <Shell section={typeName ? "data" : "schema"}>
      {typeName ? <Data typeName={typeName} params={params} /> : <SchemaPage />}
    </Shell>
  );
}

function Data({ typeName, params }: { typeName: string; params: URLSearchParams }): ReactNode {
  const { model, status } = useSession();
  const type = model.types.get(typeName);
  if (type) return <TablePage key={typeName + status.fingerprint} type={type} view={readView(params)} />;
  return (
    <div className="empty">
      <h1>There is no type {typeName}</h1>
      <p>{status.fullAccess ? "Choose one from the list." : "It may need another caller's token."}</p>
    </div>
  );
}

start(<Browse />);
