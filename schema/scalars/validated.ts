import { capitalized } from "../first-letter.ts";
import { invalidScalar, type Scalar } from "./scalar.ts";
import { parseText } from "./text.ts";
import { validatorPackage } from "./validator-package.ts";

type Check = (text: string, variant?: string) => boolean;

/** These checks mean nothing without an operand. `@constraint` does their work. */
const NEED_OPERAND = ["In", "Length", "ByteLength", "DivisibleBy", "Whitelisted"];

/** These checks need a country or an algorithm. A value passes if it does so for any. */
const VARIANTS: Readonly<Record<string, readonly string[]>> = {
  Hash: ["crc32", "md5", "sha1", "tiger192", "sha256", "sha384", "sha512"],
  IdentityCard: ["any"],
  LicensePlate: ["any"],
  PostalCode: ["any"],
  VAT: (
    "AL AR AT AU BE BG BO BR BY CA CH CL CO CR CY CZ DE DK DO EC EE EL ES FI FR GB GT HN HR HU ID IE IL IN IS IT " +
    "KZ LT LU LV MK MT MX NG NI NL NO NZ PA PE PH PL PT PY RO RS RU SA SE SI SK SM SV TR UA UY UZ VE"
  ).split(" "),
  TaxID: (
    "bg-BG cs-CZ de-AT de-DE dk-DK el-CY el-GR en-CA en-GB en-IE en-US es-AR es-ES et-EE fi-FI fr-BE fr-FR " +
    "fr-LU hr-HR hu-HU it-IT lv-LV mt-MT nl-NL pl-PL pt-BR pt-PT ro-RO sk-SK sl-SI sv-SE uk-UA"
  ).split(" "),
};

const EXPECTED: Readonly<Record<string, string>> = {
  Email: "an email address",
  URL: "a URL",
  UUID: "a UUID",
};

let scalars: ReadonlyMap<string, Scalar> | undefined;

/** A text scalar for each check of the `validator` package, under its name without `is`. */
export function validatedScalars(): ReadonlyMap<string, Scalar> {
  return (scalars ??= new Map(
    Object.entries(validatorPackage())
      .filter(([name, check]) => /^is[A-Z]/.test(name) && typeof check === "function")
      .map(([name, check]) => [name.slice(2), validated(name.slice(2), check as Check)] as const)
      .filter(([name]) => !NEED_OPERAND.includes(name)),
  ));
}

function validated(name: string, check: Check): Scalar {
  const expected = EXPECTED[name] ?? `text that is a valid ${name}`;
  const variants =
    name === "PassportNumber" ? (validatorPackage().passportNumberLocales as string[]) : VARIANTS[name];
  function parse(value: unknown): string {
    const text = typeof value === "string" ? parseText(value) : undefined;
    if (text === undefined || !(variants?.some((variant) => check(text, variant)) ?? check(text)))
      throw invalidScalar(value, expected);
    return text;
  }
  const description = `${capitalized(expected)}.`;
  return {
    kind: "scalar",
    name,
    storage: "text",
    form: name === "UUID" ? "uuid" : undefined,
    description,
    parse,
  };
}
