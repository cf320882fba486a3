// The mark to aim at: node:http and a statement written for each workload, with no GraphQL.
import { createServer } from "node:http";
import Database from "better-sqlite3";

const database = new Database(process.argv[2]);
database.pragma("synchronous = normal");

const reader = (text) => {
  const statement = database.prepare(text).pluck();
  return (value) => statement.get(value);
};
const list = (object, from) => `json((select json_group_array(json_object(${object})) from ${from}))`;
const one = (object, from) => `json((select json_object(${object}) from ${from}))`;

const addArtist = reader("insert into artists (name) values (?) returning id");
const updateTrack = reader(
  "update tracks set milliseconds = @id where id = @id returning json_object('name', name, 'milliseconds', milliseconds)",
);
const addAlbum = database.prepare("insert into albums (title, artist_id) values (?, ?)");
const readArtist = reader(
  `select json_object('name', name, 'albums', ${list("'title', title", "albums where artist_id = artists.id")}) from artists where id = ?`,
);

const lines = list(
  `'quantity', quantity, 'track', ${one("'name', name", "tracks where id = track_id")}`,
  "invoice_lines where invoice_id = invoices.id",
);
const invoices = list(`'total', total, 'lines', ${lines}`, "invoices where customer_id = customers.id");

const answers = {
  key: reader("select json_object('name', name, 'milliseconds', milliseconds) from tracks where id = ?"),
  nested: reader(`
    select json_group_array(json_object(
      'title', title,
      'artist', ${one("'name', name", "artists where id = page.artist_id")},
      'tracks', ${list("'name', name, 'milliseconds', milliseconds", "tracks where album_id = page.id")}))
    from (select * from albums where id > ? order by id limit 20) as page`),
  filter: reader(`
    select json_group_array(json_object('name', name)) from artists where id in (
      select artist_id from albums where id in (
        select album_id from tracks where genre_id in (select id from genres where name = ?)))`),
  tree: reader(
    `select json_group_array(json_object('lastName', last_name, 'invoices', ${invoices})) from customers where id > ?`,
  ),
  aggregate: reader("select json_object('count', count(*)) from tracks where milliseconds > ?"),
  insert: reader("insert into playlists (name) values (?) returning json_object('name', name)"),
  update: (id) => updateTrack({ id }),
  nestedWrite: database.transaction((name) => {
    const id = addArtist(name);
    for (const title of ["One", "Two"]) addAlbum.run(title, id);
    return readArtist(id);
  }),
};

const server = createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    const { operationName, variables } = JSON.parse(Buffer.concat(chunks));
    response.setHeader("content-type", "application/json");
    response.end(`{"data":{"r":${answers[operationName](variables.v)}}}`);
  });
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}/graphql`));
