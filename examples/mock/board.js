// The front end: a list of open tickets. It knows only its API's address.
export const API = "https://api.tracker.example/v2";

const LIST = `query OpenTickets($first: Int) {
  tickets(first: $first, states: [OPEN]) { totalCount edges { node { id title author { login } } } }
}`;
const CREATE = `mutation Create($title: String!) { createTicket(input: { title: $title }) { ticket { id } } }`;
const CLOSE = `mutation Close($id: ID!) { closeTicket(ticketId: $id) { ticket { state } } }`;

export function showBoard(root, fetch = globalThis.fetch) {
  root.innerHTML = `<p role="status"></p><ul></ul><form><input aria-label="Title"><button>Add</button></form>`;
  const [status, list, form] = root.children;

  async function send(query, variables) {
    const headers = { "content-type": "application/json" };
    const response = await fetch(API, {
      method: "POST",
      headers,
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = await response.json();
    if (errors) throw new Error(errors[0].message);
    return data;
  }

  function itemFor({ node }) {
    const item = Object.assign(document.createElement("li"), {
      textContent: `${node.title} by ${node.author.login}`,
    });
    item.onclick = () => refresh(send(CLOSE, { id: node.id }));
    return item;
  }

  async function refresh(change) {
    status.textContent = "Loading";
    try {
      await change;
      const { tickets } = await send(LIST, { first: 20 });
      list.replaceChildren(...tickets.edges.map(itemFor));
      status.textContent = `${tickets.totalCount} open`;
    } catch (error) {
      status.textContent = error.message;
    }
  }

  form.onsubmit = (event) => {
    event.preventDefault();
    refresh(send(CREATE, { title: form.elements[0].value }));
  };
  refresh();
}
