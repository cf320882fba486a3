import type { Faker } from "@faker-js/faker";
import type { Occasion } from "./occasion.ts";

export type TextMaker = (faker: Faker, occasion: Occasion) => string;
type Table = readonly (readonly [RegExp, TextMaker])[];

const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());
const fullName: TextMaker = (_, { person }) => `${person.firstName} ${person.lastName}`;
const phrase: TextMaker = ({ word }) => capitalised(`${word.adjective()} ${word.noun()}`);
const headline: TextMaker = ({ company }) => company.catchPhrase();
const oneOf =
  (...choices: string[]): TextMaker =>
  (_, { chance }) =>
    chance.pick(choices);

/** Addresses and links are on domains that are reserved for examples, so nothing sent to them reaches anyone. */
export const email: TextMaker = ({ internet }, { person }) => internet.exampleEmail(person).toLowerCase();
export const url: TextMaker = ({ internet, lorem }) =>
  `https://${internet.domainWord()}.example.com/${lorem.slug(2)}`;

/** What `name` and `title` mean depends on the type. */
const NAMES: Table = [
  [
    /\b(user|person|people|author|customer|employee|member|contact|student|teacher|actor|player|volunteer|recipient|patient|profile|account|owner|guest|staff|writer|client|admin)s?$/,
    fullName,
  ],
  [
    /\b(company|companie|organi[sz]ation|org|supplier|vendor|shipper|publisher|brand|store|shop|tenant)s?$/,
    ({ company }) => company.name(),
  ],
  [/\b(product|item|article)s?$/, ({ commerce }) => commerce.productName()],
  [/\b(category|categorie|department)s?$/, ({ commerce }) => commerce.department()],
  [/\b(city|citie|town|place|location|territory|neighbou?rhood)s?$/, ({ location }) => location.city()],
  [/\b(country|countrie)s?$/, ({ location }) => location.country()],
  [/\b(artist|band)s?$/, ({ music }) => music.artist()],
  [/\balbums?$/, ({ music }) => music.album()],
  [/\b(track|song)s?$/, ({ music }) => music.songName()],
  [/\bgenres?$/, ({ music }) => music.genre()],
  [/\b(book|film|movie)s?$/, ({ book }) => book.title()],
  [/\b(tag|label|keyword|topic)s?$/, ({ word }) => word.noun()],
  [/\b(file|attachment|document|upload)s?$/, ({ system }) => system.commonFileName()],
  [/\b(pet|dog|cat|animal)s?$/, ({ animal }) => animal.petName()],
  [/\b(dish|recipe|meal)(es|s)?$/, ({ food }) => food.dish()],
];

/** The first that matches the words of a field's name. */
const FIELDS: Table = [
  [/\be ?mail( address)?(es|s)?$/, email],
  [
    /\b(avatar|image|photo|picture|thumbnail|logo|icon|cover)( ur[il])?s?$/,
    ({ lorem }) => `https://images.example.com/${lorem.slug(2)}.jpg`,
  ],
  [/\b(ur[il]|link|href|web ?site|home ?page)s?$/, url],
  [/\b(first|given|middle) ?name$|^forename$/, (_, { person }) => person.firstName],
  [/\b(last|family|sur) ?name$/, (_, { person }) => person.lastName],
  [
    /\b(user ?name|login|handle|nick ?name|nick)$/,
    ({ internet }, { person }) => internet.username(person).toLowerCase(),
  ],
  [/\b(full|display|contact) ?name$|^(author|owner|composer|director|assignee)s?$/, fullName],
  [/\b(phone|telephone|mobile|fax|tel)( number)?s?$/, ({ phone }) => phone.number({ style: "national" })],
  [/\bip( address)?$/, ({ internet }) => internet.ipv4()],
  [/\b(zip|postal|post) ?code$|\bzip$/, ({ location }) => location.zipCode("#####")],
  [/\b(address|street)( line)?$/, ({ location }) => location.streetAddress()],
  [/\b(city|town|location|place)$/, ({ location }) => location.city()],
  [/\bcountry code$/, ({ location }) => location.countryCode()],
  [/\bcountry$/, ({ location }) => location.country()],
  [/\b(state|region|province)$/, ({ location }) => location.state()],
  [/\btime ?zone$/, ({ location }) => location.timeZone()],
  [/\b(company|organi[sz]ation|employer|publisher|brand)$/, ({ company }) => company.name()],
  [/\b(job|contact) title$|^(job|occupation|position)$/, ({ person }) => person.jobTitle()],
  [/\b(category|categories|department)$/, ({ commerce }) => commerce.department()],
  [/\bcurrency( code)?$/, ({ finance }) => finance.currencyCode()],
  [/\biban$/, ({ finance }) => finance.iban()],
  [/\bisbn$/, ({ commerce }) => commerce.isbn()],
  [/\bcolou?rs?$/, ({ color }) => color.human()],
  [/\b(language|locale|lang)s?$/, oneOf("en", "de", "fr", "es", "pt", "ja")],
  [/\b(gender|sex)$/, ({ person }) => person.sex()],
  [/\bgenres?$/, ({ music }) => music.genre()],
  [/\bstatus$/, oneOf("active", "pending", "closed")],
  [/\broles?$/, oneOf("member", "editor", "viewer")],
  [/\bversion$/, ({ system }) => system.semver()],
  [/\b(mime|content) ?type$/, ({ system }) => system.mimeType()],
  [/\b(file ?name|path)$/, ({ system }) => system.commonFileName()],
  [/\bslug$/, ({ lorem }) => lorem.slug()],
  [
    /\b(sku|code|number|reference|ref)$/,
    ({ string }) => `${string.alpha({ length: 3, casing: "upper" })}-${string.numeric(5)}`,
  ],
  [/\b(id|uuid|guid)s?$/, ({ string }) => string.uuid()],
  [/\b(token|secret|hash|key|password|salt)$/, ({ string }) => string.alphanumeric(32)],
  [/\b(date|at|timestamp)$/, (_, { time }) => new Date(time).toISOString()],
  [/\b(bio|biography|about)$/, ({ person }) => person.bio()],
  [/\b(body|content|text|description|details|notes?)$/, ({ lorem }) => lorem.paragraph()],
  [/\b(comment|message|summary|excerpt|caption|reason|question|answer)s?$/, ({ lorem }) => lorem.sentence()],
  [/\b(subject|headline|title)$/, headline],
  [/\b(tag|keyword|label|type|kind)s?$/, ({ word }) => word.noun()],
];

/** Both names are in words, as `wordsOf` gives them. */
export function believableText(field: string, owner: string): TextMaker {
  const find = (table: Table, words: string): TextMaker | undefined =>
    table.find(([name]) => name.test(words))?.[1];
  if (field === "name") return find(NAMES, owner) ?? phrase;
  const ofOwner = field === "title" ? find(NAMES, owner) : undefined;
  if (ofOwner) return ofOwner === fullName ? ({ person }) => person.jobTitle() : ofOwner;
  return find(FIELDS, field) ?? find(NAMES, field.replace(/ name$/, "")) ?? phrase;
}
