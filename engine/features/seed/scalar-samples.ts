import { email, url, type TextMaker } from "./believable-text.ts";
import { patternText } from "./pattern-text.ts";

function like(pattern: string): TextMaker {
  let make: ReturnType<typeof patternText> | undefined;
  return (_, { chance }) => (make ??= patternText(pattern))(chance);
}

const instant: TextMaker = (_, { time }) => new Date(time).toISOString();
const word: TextMaker = ({ lorem }) => lorem.word();
const container = like("[A-Z]{3}U\\d{7}");

/**
 * Text for each check of the `validator` package, by its name in lower case. Where a check digit is needed, one
 * guess in ten or so has it, and the caller tries again.
 */
export const SCALAR_SAMPLES: ReadonlyMap<string, TextMaker> = new Map(
  Object.entries({
    email,
    url,
    uuid: ({ string }) => string.uuid(),
    ulid: ({ string }) => string.ulid(),
    mongoid: ({ database }) => database.mongodbObjectId(),
    macaddress: ({ internet }) => internet.mac(),
    ip: ({ internet }) => internet.ipv4(),
    iprange: ({ internet }) => `${internet.ipv4()}/24`,
    fqdn: ({ internet }) => `${internet.domainWord()}.example.com`,
    port: ({ internet }) => String(internet.port()),
    jwt: ({ internet }) => internet.jwt(),
    mailtouri: (faker, occasion) => `mailto:${email(faker, occasion)}`,
    magneturi: like("magnet:\\?xt=urn:btih:[0-9a-f]{40}"),
    datauri: like("data:text/plain;base64,[A-Za-z]{16}"),
    mimetype: like("text/(plain|html|csv)|image/(png|jpeg)|application/(json|pdf)"),
    slug: ({ lorem }) => lorem.slug(),
    semver: ({ system }) => system.semver(),
    locale: like("en-US|en-GB|de-DE|fr-FR|pt-BR|ja-JP"),
    latlong: ({ location }) => `${location.latitude()},${location.longitude()}`,
    postalcode: like("[1-9]\\d{4}"),
    mobilephone: like("\\+1[2-9][0-8]\\d55501\\d\\d"),
    passportnumber: like("\\d{9}"),
    identitycard: like("\\d{8}[A-Z]"),
    licenseplate: like("[A-Z]{2}-\\d{3}-[A-Z]{2}"),
    taxid: like("(10|12|20|30)-\\d{7}"),
    vat: like("DE\\d{9}"),
    iban: ({ finance }) => finance.iban({ countryCode: "DE" }),
    bic: ({ finance }) => finance.bic(),
    abarouting: ({ finance }) => finance.routingNumber(),
    creditcard: like("4\\d{15}"),
    luhnnumber: like("\\d{10}"),
    currency: ({ commerce }) => `$${commerce.price({ max: 999 })}`,
    ethereumaddress: ({ finance }) => finance.ethereumAddress(),
    btcaddress: ({ finance }) => finance.bitcoinAddress(),
    imei: like("\\d{15}"),
    ean: like("\\d{13}"),
    isbn: ({ commerce }) => commerce.isbn(),
    issn: like("\\d{4}-\\d{4}"),
    isin: like("US\\d{10}"),
    isrc: like("US[A-Z]{3}\\d{7}"),
    iso6346: container,
    freightcontainerid: container,
    iso6391: ({ location }) => location.language().alpha2,
    iso15924: like("Latn|Cyrl|Grek|Arab|Hebr|Deva|Hans|Jpan"),
    iso31661alpha2: ({ location }) => location.countryCode("alpha-2"),
    iso31661alpha3: ({ location }) => location.countryCode("alpha-3"),
    iso31661numeric: ({ location }) => location.countryCode("numeric"),
    iso4217: ({ finance }) => finance.currencyCode(),
    iso8601: instant,
    rfc3339: instant,
    before: instant,
    after: like("21\\d\\d-0[1-9]-1\\d"),
    hexcolor: ({ color }) => color.rgb(),
    rgbcolor: like("rgb\\(1?[1-9]\\d?,1?[1-9]\\d?,1?[1-9]\\d?\\)"),
    hsl: like("hsl\\([12]\\d\\d,[1-9]\\d%,[1-9]\\d%\\)"),
    md5: like("[0-9a-f]{32}"),
    hash: like("[0-9a-f]{32}|[0-9a-f]{40}|[0-9a-f]{64}"),
    hexadecimal: like("[0-9a-f]{8}"),
    hexbytes: like("0x[0-9a-f]{40}"),
    octal: like("[0-7]{6}"),
    base32: like("[A-Z2-7]{16}"),
    base58: like("[1-9A-HJ-NP-Za-km-z]{16}"),
    base64: like("[A-Za-z0-9]{16}"),
    numeric: like("[1-9]\\d{5}"),
    alpha: word,
    lowercase: word,
    ascii: word,
    halfwidth: word,
    alphanumeric: like("[a-z]{5}\\d{3}"),
    uppercase: ({ lorem }) => lorem.word().toUpperCase(),
    fullwidth: like("[ぁ-ん]{5}"),
    multibyte: like("[ぁ-ん]{5}"),
    variablewidth: like("[ぁ-ん]{3}[a-z]{3}"),
    surrogatepair: ({ internet, lorem }) => `${lorem.word()} ${internet.emoji()}`,
    strongpassword: like("[A-Z][a-z]{7}\\d\\d[!#%]"),
    empty: () => "",
  } satisfies Record<string, TextMaker>),
);
