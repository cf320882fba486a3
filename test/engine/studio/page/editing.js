import * as library from "../library.js";
import { test, visit } from "../visit.js";
import * as inTheGrid from "./editing/in-the-grid.js";
import * as makingRows from "./editing/making-rows.js";
import * as movingAbout from "./editing/moving-about.js";

/** Each is a test in all but its server and its tab, which they share. They run in order, on the same rows. */
const STEPS = { ...movingAbout.steps, ...inTheGrid.steps, ...makingRows.steps };

test("rows are edited in cells, forms and trees, and nothing that was typed is lost", () =>
  visit("", library, async (studio) => {
    const go = (address) => studio.page.goto(`${studio.origin}/#/data/${address}`);
    for (const [name, step] of Object.entries(STEPS)) {
      await step({ ...studio, go }).catch((error) => {
        throw Object.assign(error, { message: `${name}: ${error.message}` });
      });
    }
  }));
