import { createTransport } from "@graphiql/toolkit";
import { GraphiQL, HISTORY_PLUGIN, QUERY_BUILDER_PLUGIN } from "graphiql";
import "graphiql/style.css";
import { useMemo, useState, type ReactNode } from "react";
import { serverUrl } from "../api/server-url.ts";
import { useSession } from "../api/session.ts";
import { useIdentity } from "../caller/identity.ts";
import { navigate, useAddress } from "../shell/address.ts";
import { useTheme } from "../shell/theme.ts";
import "../styles/query.css";
import { useTitle } from "../ui/use-title.ts";
import "./editor-workers.ts";
import { SQL_PLUGIN } from "./sql-plugin.tsx";
import { starterQuery } from "./starter-query.ts";
import { storageFor } from "./storage.ts";

/** GraphiQL, as the session's caller. The address holds the open query, so it can be bookmarked. */
export function Explorer(): ReactNode {
  const { client, socket, model, status } = useSession();
  const { token } = useIdentity();
  const { params } = useAddress();
  const [opening] = useState({ query: params.get("query"), variables: params.get("variables") });
  useTitle("Query");

  // A new transport, which a new socket or a refreshed token brings about, also makes GraphiQL read the schema again.
  const transport = useMemo(
    () =>
      createTransport({
        url: serverUrl("graphql"),
        // Plain JSON, so that a mistake in a query is an answer and not a failed request.
        headers: { accept: "application/json", ...client.headers },
        enableIncrementalDelivery: false,
        subscriptionClient: socket,
      }),
    [client, socket, token],
  );
  const [storage] = useState(() => storageFor(model));
  const plugins = useMemo(
    () => [HISTORY_PLUGIN, QUERY_BUILDER_PLUGIN, ...(status.fullAccess ? [SQL_PLUGIN] : [])],
    [status.fullAccess],
  );

  return (
    <GraphiQL
      transport={transport}
      storage={storage}
      plugins={plugins}
      brand={<h1>Query</h1>}
      forcedTheme={useTheme()}
      defaultQuery={starterQuery(model, status.fullAccess)}
      defaultEditorToolsVisibility="variables"
      initialQuery={opening.query ?? undefined}
      initialVariables={opening.variables ?? undefined}
      showPersistHeadersSettings={false}
      shouldPersistHeaders={false}
      onTabChange={({ tabs, activeTabIndex }) => {
        const { query, variables } = tabs[activeTabIndex]!;
        const kept = new URLSearchParams({ ...(query && { query }), ...(variables && { variables }) });
        navigate(serverUrl(`studio/query#/?${kept}`), "replace");
      }}
    />
  );
}
