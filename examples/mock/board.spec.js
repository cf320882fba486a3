// @vitest-environment jsdom
import { readFileSync } from "node:fs";
import { http } from "msw";
import { setupServer } from "msw/node";
import { mockEngine } from "sdlite";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { API, showBoard } from "./board.js";

const tracker = await mockEngine({
  schema: readFileSync("api.graphql", "utf8"),
  load: {
    viewer: { login: "ann" },
    Ticket: [
      { title: "Slow search", state: "OPEN" },
      { title: "Old logo", state: "CLOSED" },
    ],
  },
});

let api;
const server = setupServer(http.all(API, ({ request }) => api.fetch(request)));
beforeAll(() => server.listen({ onUnhandledRequest: "error" }));
beforeEach(async () => void (api = await tracker.fork()));
afterEach(() => api.close());
afterAll(() => server.close());

const $ = (selector) => document.querySelector(selector);
const statusIs = (text) => vi.waitFor(() => expect($("p").textContent).toBe(text), { timeout: 60_000 });

test("lists the open tickets, adds one and closes another", async () => {
  const operations = api.record();
  showBoard(document.body);
  await statusIs("1 open");

  $("input").value = "Dark mode";
  $("button").click();
  await statusIs("2 open");
  $("li").click();
  await statusIs("1 open");

  expect($("ul").textContent).toBe("Dark mode by ann");
  expect(operations.find(({ name }) => name === "Create").variables).toEqual({ title: "Dark mode" });
});

test("says that it is loading, and then what went wrong", async () => {
  const hold = api.hold("OpenTickets");
  api.fail("Query.tickets", "The tracker is down.");
  showBoard(document.body);
  await hold.reached;
  await statusIs("Loading");
  hold.release();
  await statusIs("The tracker is down.");
});
