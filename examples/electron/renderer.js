import { connectPort } from "sdlite/port";

const [list, form, input, button] = ["ul", "form", "input", "button"].map((tag) =>
  document.querySelector(tag),
);

button.disabled = true;
window.addEventListener("message", ({ source, data, ports }) => {
  if (source === window && data === "engine-port") void show(connectPort(ports[0]));
});

async function show(engine) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const create = "mutation ($text: String!) { createNote(input: { text: $text }) { id } }";
    const { errors } = await engine.execute(create, { text: input.value });
    if (errors) alert(errors[0].message);
    else form.reset();
  });
  button.disabled = false;

  for await (const { data, errors } of engine.subscribe("subscription { readNote { text } }")) {
    const lines = data ? data.readNote.map(({ text }) => text) : [errors[0].message];
    list.replaceChildren(
      ...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })),
    );
  }
}
