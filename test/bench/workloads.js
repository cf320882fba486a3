// Each workload in each server's own API. A server that is not listed cannot ask the question in one operation.
const range = (length, make) => Array.from({ length }, (_, index) => make(index));

const drizzleOrder = "orderBy: { id: { direction: asc, priority: 1 } }";

const LITERAL_READS = {
  sdlite: "readTrack(input: { milliseconds: { lt: $v } }, limit: 3) { name album { title } }",
  drizzle: "tracks(where: { milliseconds: { lt: $v } }, limit: 3) { name album { title } }",
  platformatic: "tracks(where: { milliseconds: { lt: $v } }, limit: 3) { name album { title } }",
  postgraphile:
    "allTracksList(filter: { milliseconds: { lessThan: $v } }, first: 3) { name album: albumByAlbumId { title } }",
};

export function workloadsFor(data) {
  return {
    key: {
      title: "A row by key",
      type: "Int!",
      values: data.Track.map(({ id }) => id),
      sdlite: "getTrack(id: $v) { name milliseconds }",
      drizzle: "tracksSingle(where: { id: { eq: $v } }) { name milliseconds }",
      platformatic: "getTrackById(id: $v) { name milliseconds }",
      postgraphile: "trackByRowId(rowId: $v) { name milliseconds }",
    },
    nested: {
      title: "20 albums, nested",
      type: "Int!",
      values: range(200, (index) => index),
      sdlite:
        "readAlbum(input: { id: { gt: $v } }, limit: 20) { title artist { name } tracks { name milliseconds } }",
      drizzle: `albums(where: { id: { gt: $v } }, ${drizzleOrder}, limit: 20) { title artist { name } tracks { name milliseconds } }`,
      platformatic:
        "albums(where: { id: { gt: $v } }, limit: 20) { title artist { name } tracks { name milliseconds } }",
      postgraphile:
        "allAlbumsList(filter: { rowId: { greaterThan: $v } }, first: 20) { title artist: artistByArtistId { name } tracks: tracksByAlbumIdList { name milliseconds } }",
    },
    filter: {
      title: "A filter of 3 hops",
      type: "String!",
      values: [1, 5, 7, 8, 23].map((index) => data.Genre[index].name),
      sdlite: "readArtist(input: { albums: { tracks: { genre: { name: { eq: $v } } } } }) { name }",
      postgraphile:
        "allArtistsList(filter: { albumsByArtistId: { some: { tracksByAlbumId: { some: { genreByGenreId: { name: { equalTo: $v } } } } } } }) { name }",
    },
    tree: {
      title: "4 levels, all customers",
      type: "Int!",
      values: range(50, (index) => -index),
      sdlite:
        "readCustomer(input: { id: { gt: $v } }) { lastName invoices { total lines { quantity track { name } } } }",
      drizzle:
        "customers(where: { id: { gt: $v } }) { lastName invoices { total lines { quantity track { name } } } }",
      // It finds a nested list only where the id of the row around it is selected.
      platformatic:
        "customers(where: { id: { gt: $v } }) { lastName invoices { ignored: id total lines: invoiceLines { quantity track { name } } } }",
      postgraphile:
        "allCustomersList(filter: { rowId: { greaterThan: $v } }) { lastName invoices: invoicesByCustomerIdList { total lines: invoiceLinesByInvoiceIdList { quantity track: trackByTrackId { name } } } }",
    },
    aggregate: {
      title: "A filtered count",
      type: "Int!",
      values: range(100, (index) => 150_000 + index * 2000),
      sdlite: "aggregateTrack(input: { milliseconds: { gt: $v } }) { count }",
      platformatic: "countTracks(where: { milliseconds: { gt: $v } }) { count: total }",
      postgraphile: "allTracks(filter: { milliseconds: { greaterThan: $v } }) { count: totalCount }",
    },
    unseen: {
      title: "Documents never seen before",
      // Each request has another number where $v stands, so no server can reuse a parsed document.
      literal: true,
      values: [9_000_000],
      ...LITERAL_READS,
    },
    newShape: {
      title: "Documents of a new shape",
      // SDLite plans documents that differ only in their values once. These differ in their names, so it cannot.
      literal: true,
      named: true,
      values: [9_000_000],
      ...LITERAL_READS,
    },
    insert: {
      title: "An insert",
      type: "String!",
      mutation: true,
      values: range(100, (index) => `list ${index}`),
      sdlite: "createPlaylist(input: { name: $v }) { name }",
      drizzle: "insertIntoPlaylistsSingle(values: { name: $v }) { name }",
      platformatic: "savePlaylist(input: { name: $v }) { name }",
      postgraphile: "createPlaylist(input: { playlist: { name: $v } }) { only: playlist { name } }",
    },
    update: {
      title: "An update",
      type: "Int!",
      mutation: true,
      values: data.Track.map(({ id }) => id),
      sdlite: "updateTrack(input: { id: $v, milliseconds: $v }) { name milliseconds }",
      drizzle: "updateTracks(set: { milliseconds: $v }, where: { id: { eq: $v } }) { name milliseconds }",
      postgraphile:
        "updateTrackByRowId(input: { rowId: $v, trackPatch: { milliseconds: $v } }) { only: track { name milliseconds } }",
    },
    nestedWrite: {
      title: "A nested write of 3 rows",
      type: "String!",
      mutation: true,
      values: range(100, (index) => `band ${index}`),
      sdlite:
        'createArtist(input: { name: $v, albums: { create: [{ title: "One" }, { title: "Two" }] } }) { name albums { title } }',
    },
  };
}

/** The body of a request. The hand-written server reads only the operation's name and its variable. */
export function bodyOf(name, workload, api, v) {
  const field = workload[api === "handWritten" ? "sdlite" : api];
  if (!field || (api === "handWritten" && workload.literal)) return undefined;
  if (workload.named) return { query: `query q${v} { r: ${field.replace("$v", workload.values[0])} }` };
  if (workload.literal) return { query: `{ r: ${field.replace("$v", v)} }` };
  const type = api === "platformatic" && field.includes("id: ") ? "ID!" : workload.type;
  return {
    query: `${workload.mutation ? "mutation" : "query"} ${name}($v: ${type}) { r: ${field} }`,
    operationName: name,
    variables: { v },
  };
}

/** An answer without the wrappers that differ between APIs. */
export function plain({ data, errors }) {
  if (errors) throw new Error(JSON.stringify(errors));
  return JSON.stringify([data.r.only ?? data.r].flat(), (key, value) =>
    key === "ignored" ? undefined : value,
  );
}
