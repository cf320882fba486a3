const COLOURS = {
  sdlite: "#2563eb",
  handWritten: "#94a3b8",
  drizzle: "#f59e0b",
  platformatic: "#10b981",
  postgraphile: "#a855f7",
};
const [LEFT, WIDTH, BAR, GAP] = [190, 400, 15, 14];

/** Bars of requests a second, as SVG. Each workload has its own scale, on which its longest bar is full. */
export function chart(rates, names) {
  const parts = [];
  let y = 40;
  for (const [title, byServer] of Object.entries(rates)) {
    const shown = Object.keys(COLOURS).filter((id) => id in byServer);
    const most = Math.max(...shown.map((id) => byServer[id]));
    parts.push(`<text x="${LEFT - 10}" y="${y + 11}" text-anchor="end" font-weight="600">${title}</text>`);
    for (const id of shown) {
      const width = Math.max(1, Math.round((byServer[id] / most) * WIDTH));
      parts.push(
        `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR - 2}" rx="2" fill="${COLOURS[id]}"/>`,
        `<text x="${LEFT + width + 6}" y="${y + 11}">${Math.round(byServer[id]).toLocaleString("en")} ${names[id]}</text>`,
      );
      y += BAR;
    }
    y += GAP;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-20 0 760 ${y}" font-family="system-ui, sans-serif" font-size="11" fill="#1e293b">`,
    `<rect x="-20" width="760" height="${y}" fill="#fff"/>`,
    `<text x="${LEFT}" y="22" font-size="13" font-weight="600">Requests a second, each workload on its own scale</text>`,
    ...parts,
    "</svg>\n",
  ].join("\n");
}
