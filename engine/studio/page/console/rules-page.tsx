import type { ReactNode } from "react";
import type { Permission, RuleReport, RuleTable } from "../../console/rule-report.ts";
import { useSession } from "../api/session.ts";
import { navigate } from "../shell/address.ts";
import { Notice } from "../ui/notice.tsx";
import { Layout } from "./layout.tsx";
import { consoleHref } from "./pages.ts";
import { ReportTable } from "./report-table.tsx";
import { useReport } from "./use-report.ts";

const HEADINGS = { READ: "Read", CREATE: "Create", UPDATE: "Update", DELETE: "Delete" };
const MEANINGS = new Map([
  ["anyone", "with or without a token"],
  ["user", "any valid token"],
]);

export function RulesPage({ params }: { params: URLSearchParams }): ReactNode {
  const names = [...useSession().model.types.keys()];
  const type = params.get("type") ?? names[0] ?? "";
  const { report, problem } = useReport<RuleReport>("rules", { type });

  const chooser = (
    <select
      aria-label="Type"
      value={type}
      onChange={(event) => navigate(consoleHref("rules", { type: event.target.value }))}
    >
      {[...new Set([...names, type])].map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
  return (
    <Layout page="rules" summary="Who may do what" actions={chooser} problem={problem}>
      {report?.guarded === false && (
        <Notice tone="warning">The schema has no @allow rules, so every caller may do everything.</Notice>
      )}
      {report?.hasReadHook && (
        <Notice tone="warning">A beforeRead hook may hide more rows than these rules do.</Notice>
      )}
      {report && (
        <Matrix
          title={`Rows of ${type}`}
          table={report.type}
          always="every row"
          adminRole={report.adminRole}
        />
      )}
      {report?.fields.map((table) => (
        <Matrix
          key={table.subject}
          title={`The field ${table.subject}, in rows that the rules above allow`}
          table={table}
          always="in all of them"
          adminRole={report.adminRole}
        />
      ))}
    </Layout>
  );
}

interface MatrixProps {
  readonly title: string;
  readonly table: RuleTable;
  /** What a rule without `where` allows. */
  readonly always: string;
  readonly adminRole: string;
}

function Matrix({ title, table, always, adminRole }: MatrixProps): ReactNode {
  type Line = RuleTable["roles"][number];
  const cells = table.roles[0]!.permissions.map(({ action }, index) => [
    HEADINGS[action],
    ({ role, permissions }: Line) => <Verdict role={role} permission={permissions[index]!} always={always} />,
  ]);
  const who = ({ role }: Line): ReactNode => (
    <>
      <strong>{role}</strong> <small>{role === adminRole ? "passes every rule" : MEANINGS.get(role)}</small>
    </>
  );
  return (
    <section className="matrix">
      <h2>{title}</h2>
      <ReportTable label={title} items={table.roles} columns={{ Role: who, ...Object.fromEntries(cells) }} />
    </section>
  );
}

/** One rule that holds is enough, so one without `where` makes the others needless. */
function Verdict({
  role,
  permission,
  always,
}: {
  role: string;
  permission: Permission;
  always: string;
}): ReactNode {
  const { rules, off } = permission;
  const through = (granted: string): ReactNode => granted !== role && <small>as {granted}</small>;
  if (off) return <span className="absent">turned off</span>;
  if (rules?.length === 0) return <span className="tag no">no</span>;

  const unconditional = rules ? rules.find(({ where }) => where === undefined) : { role };
  if (unconditional) {
    return (
      <>
        <span className="tag yes">{always}</span> {through(unconditional.role)}
      </>
    );
  }
  return rules!.map((rule, index) => (
    <p key={index}>
      <span className="tag warn">{index === 0 ? "where" : "or where"}</span> <code>{rule.where}</code>{" "}
      {through(rule.role)}
    </p>
  ));
}
