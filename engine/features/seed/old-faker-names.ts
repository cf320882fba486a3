const MODULES: Record<string, string> = { name: "person", address: "location" };

const METHODS: Record<string, string> = {
  "name.findName": "person.fullName",
  "name.title": "person.jobTitle",
  "address.cityName": "location.city",
  "address.streetName": "location.street",
  "address.stateAbbr": "location.state",
  "address.zipCodeByState": "location.zipCode",
  "commerce.color": "color.human",
  "company.companyName": "company.name",
  "company.bs": "company.buzzPhrase",
  "company.bsAdjective": "company.buzzAdjective",
  "company.bsBuzz": "company.buzzVerb",
  "company.bsNoun": "company.buzzNoun",
  "datatype.number": "number.int",
  "datatype.float": "number.float",
  "datatype.bigInt": "number.bigInt",
  "datatype.uuid": "string.uuid",
  "datatype.string": "string.sample",
  "datatype.datetime": "date.anytime",
  "datatype.hexadecimal": "string.hexadecimal",
  "datatype.hexaDecimal": "string.hexadecimal",
  "finance.account": "finance.accountNumber",
  "finance.mask": "finance.pin",
  "git.shortSha": "git.commitSha",
  "image.avatarLegacy": "image.avatar",
  "image.image": "image.url",
  "image.imageUrl": "image.url",
  "internet.avatar": "image.avatar",
  "internet.color": "color.rgb",
  "internet.userName": "internet.username",
  "phone.phoneNumber": "phone.number",
  "phone.phoneNumberFormat": "phone.number",
  "random.alpha": "string.alpha",
  "random.alphaNumeric": "string.alphanumeric",
  "random.boolean": "datatype.boolean",
  "random.float": "number.float",
  "random.hexaDecimal": "string.hexadecimal",
  "random.image": "image.url",
  "random.number": "number.int",
  "random.numeric": "string.numeric",
  "random.uuid": "string.uuid",
  "random.word": "word.sample",
  "random.words": "word.words",
  "time.recent": "date.recent",
};

const IMAGE_KINDS =
  /^image\.(abstract|animals|business|cats|city|fashion|food|nature|nightlife|people|sports|technics|transport)$/;

/** Today's name for a method of an earlier Faker, such as `name.firstName`. Any other is returned as it is. */
export function currentFakerName(path: string): string {
  if (Object.hasOwn(METHODS, path)) return METHODS[path]!;
  if (IMAGE_KINDS.test(path)) return "image.url";
  return path.replace(/^\w+/, (module) => (Object.hasOwn(MODULES, module) ? MODULES[module]! : module));
}
