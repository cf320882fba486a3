import "./page/schema.js";
import "./page/table.js";
import "./page/filter.js";
import "./page/form.js";
import "./page/editing.js";
import "./page/editing-under-rules.js";
import "./page/csv.js";
import "./page/access.js";
import "./page/console.js";
import "./page/query.js";
import "./page/shell.js";
import { test } from "./visit.js";

test.run();
