import { test } from "uvu";
import * as assert from "uvu/assert";
import { builtInScalar } from "../../../schema/scalars/built-in.ts";
import { validatedScalars } from "../../../schema/scalars/validated.ts";

test("a check of the validator package is a scalar under its name", () => {
  const samples = {
    Email: "a@b.org",
    IP: "10.0.0.1",
    PostalCode: "01067",
    Hash: "a".repeat(40),
    VAT: "DE123456789",
  };
  for (const [name, text] of Object.entries(samples)) {
    assert.is(builtInScalar(name).parse(text), text);
    assert.throws(() => builtInScalar(name).parse("?"), /^Expected .* but got "\?"\.$/);
  }
});

test("every check either takes a text or refuses it in plain words", () => {
  for (const { name, parse } of validatedScalars().values()) {
    for (const text of ["", "? ?", "123456789"]) {
      try {
        assert.is(parse(text), text);
      } catch (error) {
        assert.match(error.message, /^Expected /, name);
      }
    }
  }
});

test("a File takes bytes or base64, and reads its own result", () => {
  const { parse } = builtInScalar("File");
  const file = { name: "a.txt", contentType: "application/octet-stream", data: "YQ==" };
  assert.equal(parse(parse({ name: "a.txt", data: "YQ" })), file);
  assert.equal(parse({ ...file, data: Uint8Array.of(97) }).data, Uint8Array.of(97));
  assert.throws(() => parse("a.txt"), /^Expected an upload/);
});

test.run();
