import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseDateTime, parseLocalDate, parseTime } from "../../../schema/scalars/dates.ts";

const two = (number) => String(number).padStart(2, "0");

test("an instant reads the same under any offset and separator", () => {
  const instant = fc.date({ min: new Date("0001-01-02"), max: new Date("9999-12-30"), noInvalidDate: true });
  const minutes = fc.oneof(fc.constant(0), fc.integer({ min: -1439, max: 1439 }));
  fc.assert(
    fc.property(instant, minutes, fc.constantFrom("T", " "), (date, offset, separator) => {
      const local = new Date(date.getTime() + offset * 60_000)
        .toISOString()
        .slice(0, -1)
        .replace("T", separator);
      const size = Math.abs(offset);
      const zone =
        offset === 0 ? "" : `${offset < 0 ? "-" : "+"}${two(Math.floor(size / 60))}:${two(size % 60)}`;
      assert.is(parseDateTime(local + zone), date.toISOString());
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test("a day is accepted exactly when the calendar has it", () => {
  const year = fc.oneof(fc.constantFrom(1900, 2000, 2024), fc.integer({ min: 1000, max: 9999 }));
  fc.assert(
    fc.property(year, fc.nat(13), fc.constantFrom(0, 1, 28, 29, 30, 31, 32), (y, m, d) => {
      const text = `${y}-${two(m)}-${two(d)}`;
      if (new Date(Date.UTC(y, m - 1, d)).toISOString().startsWith(text)) {
        assert.equal([parseLocalDate(text), parseDateTime(text)], [text, `${text}T00:00:00.000Z`]);
      } else {
        assert.throws(() => parseLocalDate(text), /a day that exists/);
        assert.throws(() => parseDateTime(`${text}T10:00:00Z`), /a date and time that exist/);
      }
    }),
    { seed: 4, numRuns: 1000 },
  );
});

test("a time of day gets its seconds, and 24:00 is refused", () => {
  assert.equal(["13:45", "13:45:10.500"].map(parseTime), ["13:45:00", "13:45:10.5"]);
  assert.throws(() => parseTime("24:00:00"), /a time of day/);
});

test.run();
