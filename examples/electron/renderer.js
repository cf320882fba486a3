import { Client, fetchExchange } from "@urql/core";
import { connectPort } from "sdlite/port";

const CREATE = `mutation ($text: String!, $picture: Upload) {
  createNote(input: { text: $text, picture: $picture }) { id }
}`;

const [list, form, input, picker, button] = ["ul", "form", "input", "[type=file]", "button"].map((selector) =>
  document.querySelector(selector),
);

button.disabled = true;
window.addEventListener("message", ({ source, data, ports }) => {
  if (source !== window || data !== "engine-port") return;
  const { fetch } = connectPort(ports[0]);
  show(new Client({ url: "/graphql", fetch, fetchSubscriptions: true, exchanges: [fetchExchange] }));
});

function show(client) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const { error } = await client.mutation(CREATE, { text: input.value, picture: picker.files[0] });
    if (error) alert(error.message);
    else form.reset();
  });
  button.disabled = false;

  client
    .subscription("subscription { readNote { text picture { url } } }", {})
    .subscribe(({ data, error }) => {
      list.replaceChildren(...(data?.readNote ?? [{ text: error.message }]).map(itemOf));
    });
}

function itemOf({ text, picture }) {
  const item = Object.assign(document.createElement("li"), { textContent: text });
  if (picture) item.append(Object.assign(new Image(), { src: picture.url, alt: "", height: 48 }));
  return item;
}
