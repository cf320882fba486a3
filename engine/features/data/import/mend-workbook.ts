import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";

/** Starts the text of a cell that has no value. A noncharacter, so no workbook's own text holds it. */
export const NO_VALUE = "\uFDD0";

const BOOK = "xl/workbook.xml";
const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;
const ERROR_CELL =
  /(<(?:\w+:)?c\s[^>]*?\bt=)["']e["']([^>]*(?<!\/)>(?:(?!<\/(?:\w+:)?c>)[^])*?<(?:\w+:)?v>)/g;
/** A program that writes workbooks may leave its formulas for a spreadsheet to calculate. */
const BARE_FORMULA =
  /<c (r="\w+")(?![^>]*\bt="str")[^>]*><f\b(?:[^>]*\/>|[^>]*>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;
/** A date or a time that is kept as ISO 8601 text, and not as a number of days. */
const ISO_CELL =
  /(<(?:\w+:)?c\s[^>]*?\bt=["']d["'][^>]*(?<!\/)>(?:(?!<\/(?:\w+:)?c>)[^])*?<(?:\w+:)?v>)([^<]+)/g;
const FROM_1904 = /\bdate1904=["'](?:1|true)["']/;

export interface MendedWorkbook {
  readonly bytes: Uint8Array;
  /** The day that the workbook counts from, on which a time of day is read. */
  readonly firstDay: string;
}

/**
 * The same workbook, without what read-excel-file would misread. It gives a cell such as `#N/A` as an empty one, so
 * each becomes text that starts with `NO_VALUE`. It reads ISO 8601 in the machine's time zone, so that is put in UTC.
 * And it misses that days count from 1904 where LibreOffice has said so.
 */
export function mendWorkbook(workbook: Uint8Array): MendedWorkbook {
  const parts = unzipSync(workbook, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  let isChanged = false;

  function mend(name: string, change: (xml: string) => string): void {
    const xml = strFromU8(parts[name]!);
    const mended = change(xml);
    if (mended === xml) return;
    parts[name] = strToU8(mended);
    isChanged = true;
  }

  const isFrom1904 = BOOK in parts && FROM_1904.test(strFromU8(parts[BOOK]!));
  const firstDay = isFrom1904 ? "1904-01-01" : "1899-12-30";
  if (isFrom1904) mend(BOOK, (xml) => xml.replace(FROM_1904, 'date1904="1"'));
  for (const name of Object.keys(parts).filter((each) => SHEET.test(each))) {
    mend(name, (xml) =>
      xml
        .replace(ERROR_CELL, `$1"str"$2${NO_VALUE}`)
        .replace(BARE_FORMULA, `<c $1 t="str"><v>${NO_VALUE}a formula with no saved result</v></c>`)
        .replace(ISO_CELL, (_, start: string, text: string) => start + inUtc(text, firstDay)),
    );
  }
  return { bytes: isChanged ? zipSync(parts, { level: 0 }) : workbook, firstDay };
}

function inUtc(text: string, firstDay: string): string {
  const dated = text.replace(/^T?(?=\d\d:)/, `${firstDay}T`);
  return /T[\d:.]+$/.test(dated) ? `${dated}Z` : dated;
}
