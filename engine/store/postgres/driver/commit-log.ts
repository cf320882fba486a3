import { given } from "../../../plan/bindings.ts";
import { late, literal, sql } from "../../../sql/sql.ts";
import { writesOf, type Notice } from "../../feed.ts";
import type { Commits } from "../../store.ts";
import { KEEP_KEYS } from "../migrate/derived-objects.ts";

// Two snapshots tell which transactions ended between them, on the whole server. Each commit of an engine adds one row
// to the feed's table. So where there are as many new rows as new commits, those rows say all that has been written.

/** Further behind than this, it is quicker to start over. */
const MAX_COMMITS = 100;
const MAX_TRANSACTIONS = 1000;

const CHANGE = sql`position || ' ' || extract(epoch from at)`;
const VERSION = sql`pg_current_snapshot()::text || ' ' || (select ${CHANGE} from _sdlite_changes order by position desc limit 1)`;
const FORMER = sql`
  select split_part(version, ' ', 1)::pg_snapshot as snapshot, split_part(version, ' ', 2)::bigint as position
  from (select ${late(given(0))}::text as version) as given`;

const FIRST_NEW = sql`pg_snapshot_xmax(former.snapshot)::text::bigint`;
const LAST_NEW = sql`pg_snapshot_xmax(pg_current_snapshot())::text::bigint - 1`;
/** A savepoint that has written counts as one more, and no row accounts for it. */
const COMMITS = sql`
  select count(*) from (
    select pg_snapshot_xip(former.snapshot) union all select generate_series(${FIRST_NEW}, ${LAST_NEW})::text::xid8
  ) as transactions (id)
  where pg_visible_in_snapshot(id, pg_current_snapshot()) and pg_xact_status(id) is distinct from 'aborted'`;
/** A user's trigger or rule writes what no notice tells of. */
const HAS_SIDE_EFFECTS = sql`
  exists (
    select from pg_class as tables
    where relkind in ('r', 'p') and relnamespace = (select relnamespace from pg_class where oid = '_sdlite_changes'::regclass)
      and (relhasrules or exists (select from pg_trigger where tgrelid = tables.oid and not tgisinternal and tgname <> ${literal(KEEP_KEYS)}))
  )`;
const CHANGES = sql`
  select json_agg(json_build_array(${CHANGE}, case when position > former.position then notices end) order by position)
  from (select * from _sdlite_changes where position >= former.position order by position limit ${literal(MAX_COMMITS + 1)}) as changes`;

/** The snapshot, and the feed's latest change in it. A standby's snapshot leaves out what is running, so it has none. */
export const CURRENT_VERSION = sql`select case when not pg_is_in_recovery() then ${VERSION} end`;

/** Given a version, it gives the text for `commitsIn`. */
export const SINCE_VERSION = sql`
  select json_build_array(
    ${VERSION},
    case when ${LAST_NEW} + 1 - ${FIRST_NEW} between 0 and ${literal(MAX_TRANSACTIONS)} and not ${HAS_SIDE_EFFECTS} then (${COMMITS}) end,
    (${CHANGES})
  )::text
  from (${FORMER}) as former`;

type Reply = [version: string, commits: number | null, changes: [change: string, notices: string][] | null];

/** A notice as the feed's table holds it, with the digest of its writer's model. */
export interface RecordedNotice extends Notice {
  readonly model?: string;
}

/** What was written since a version, where the feed accounts for every commit. */
export function commitsIn(reply: string, former: string, model: string): Commits | undefined {
  const [version, commits, changes] = JSON.parse(reply) as Reply;
  const [known, ...added] = changes ?? [];
  // After a failover, the change that was the latest may be gone.
  if (!known || !former.endsWith(` ${known[0]}`) || added.length !== commits) return undefined;
  const notices = added.map(([, text]) => JSON.parse(text) as RecordedNotice[]);
  // A row with no notices only marks a place, and says nothing of what its transaction wrote.
  if (notices.some((each) => each.length === 0)) return undefined;
  // An engine with an older schema cannot tell of a cascade into a table that it lacks, or of a new computed column.
  if (notices.flat().some((notice) => notice.model !== model)) return undefined;
  return { version, writes: notices.flat().flatMap(writesOf) };
}
