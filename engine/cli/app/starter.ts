export const SERVE = "engine serve schema.graphql --hooks hooks.js --load rows.json --static public --watch";

/** The app that `engine init` writes, by file name. */
export const STARTER: Readonly<Record<string, string>> = {
  "schema.graphql": `# With no @allow rules, anyone who reaches the server can change every row. Add some before you deploy.
type Todo {
  id: ID!
  title: String! @constraint(minLength: 1, maxLength: 200)
  done: Boolean! @default(value: false)
  createdAt: DateTime! @createdAt
}
`,

  "hooks.js": `export default {
  Todo: {
    beforeCreate: (input) => ({ ...input, title: input.title.trim() }),
  },
};
`,

  "rows.json": `{
  "Todo": [{ "title": "Add a field to schema.graphql" }]
}
`,

  "public/index.html": `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>To do</title>
    <link rel="icon" href="data:," />
    <style>
      :root { color-scheme: light dark; font: 1rem/1.8 system-ui, sans-serif; }
      body { max-width: 30rem; margin: 3rem auto; padding: 0 1rem; }
      ul { list-style: none; padding: 0; }
    </style>
    <script type="module" src="/app.js"></script>
  </head>
  <body>
    <h1>To do</h1>
    <form>
      <input name="todo" aria-label="A new task" required />
      <button>Add</button>
    </form>
    <p role="alert"></p>
    <ul></ul>
    <a href="/_studio/">Open the studio</a>
  </body>
</html>
`,

  "public/app.js": `const [form, list, problem] = ["form", "ul", "[role=alert]"].map((name) => document.querySelector(name));

async function send(query, variables) {
  const response = await fetch("/graphql", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query, variables }),
  });
  const { errors } = await response.json();
  problem.textContent = errors?.[0].message ?? "";
  return !errors;
}

function itemOf({ id, title, done }) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: done });
  box.onchange = () =>
    send("mutation ($id: ID!, $done: Boolean) { updateTodo(input: { id: $id, done: $done }) { id } }", {
      id,
      done: box.checked,
    });
  const item = document.createElement("li");
  item.appendChild(document.createElement("label")).append(box, " ", title);
  return item;
}

form.onsubmit = async (event) => {
  event.preventDefault();
  const title = form.elements.todo.value;
  if (await send("mutation ($title: String!) { createTodo(input: { title: $title }) { id } }", { title })) form.reset();
};

// A live query: the server sends the list again whenever anyone changes it.
const query = "subscription { readTodo(order: { createdAt: ASC }) { id title done } }";
new EventSource("/graphql?" + new URLSearchParams({ query })).addEventListener("next", (event) => {
  const { data, errors } = JSON.parse(event.data);
  if (errors) problem.textContent = errors[0].message;
  else list.replaceChildren(...data.readTodo.map(itemOf));
});
`,

  "README.md": `# To do

Run this, and open http://127.0.0.1:4000/. The studio is at /_studio/.

    ${SERVE}

Make one executable of it, in dist/:

    engine build .
`,

  ".gitignore": "*.sqlite*\ndist/\n",
};
