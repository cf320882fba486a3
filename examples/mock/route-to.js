/** Has an engine answer a Playwright page's requests to an address. */
export function routeTo(page, url, engine) {
  return page.route(url, async (route, request) => {
    const response = await engine.fetch(request.url(), {
      method: request.method(),
      headers: request.headers(),
      body: request.postDataBuffer(),
    });
    await route.fulfill({
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: Buffer.from(await response.arrayBuffer()),
    });
  });
}
