import { escapeXml } from "@dtinv/emit";
import type { Row } from "./results.js";
import { COLUMNS, summary, valuesOf, WRONG_COLUMN, wrongVerdicts } from "./tables.js";

const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8c6d31", "#777"];
const DASHES = ["", "7 3", "2 3", "9 3 2 3"];
const [LEFT, TOP, WIDTH, HEIGHT] = [56, 14, 380, 300];
const FASTEST = 0.01;

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;max-width:64rem;margin:2rem auto;padding:0 1rem;color-scheme:light dark}
table{border-collapse:collapse}td,th{padding:.2rem .8rem;border-bottom:1px solid #8884;text-align:right}td:nth-child(-n+2),th:nth-child(-n+2){text-align:left}
.wrong{background:#c00;color:#fff;font-weight:700}p.wrong{padding:.3rem .8rem}figure{display:inline-block;margin:1rem 1rem 0 0;vertical-align:top}
svg{max-width:100%;font-size:12px}svg text{fill:currentColor}.grid{stroke:#8884}`;

/** An axis: where a value goes, from 0 to 1, and the values to label. */
interface Axis {
  readonly title: string;
  readonly ticks: readonly number[];
  place(value: number): number;
}

function timeAxis(title: string, longest: number): Axis {
  const ticks = [0.01, 0.1, 1, 10, 100, 1000, 10_000].filter((tick) => tick <= longest);
  return { title, ticks, place: (value) => Math.log(Math.max(value, FASTEST) / FASTEST) / Math.log(longest / FASTEST) };
}

function figure(
  caption: string,
  x: Axis,
  y: Axis,
  draw: (at: (x: number, y: number) => [string, string]) => string,
): string {
  const across = (value: number): string => (LEFT + WIDTH * x.place(value)).toFixed(1);
  const down = (value: number): string => (TOP + HEIGHT * (1 - y.place(value))).toFixed(1);
  return `<figure><svg role="img" aria-label="${escapeXml(caption)}" width="${LEFT + WIDTH + 20}" viewBox="0 0 ${LEFT + WIDTH + 20} ${TOP + HEIGHT + 44}" text-anchor="middle">
${x.ticks.map((tick) => `<path class="grid" d="M${across(tick)} ${TOP}v${HEIGHT}"/><text x="${across(tick)}" y="${TOP + HEIGHT + 16}">${tick}</text>`).join("")}
${y.ticks.map((tick) => `<path class="grid" d="M${LEFT} ${down(tick)}h${WIDTH}"/><text x="${LEFT - 6}" y="${down(tick)}" dy="4" text-anchor="end">${tick}</text>`).join("")}
<text x="${LEFT + WIDTH / 2}" y="${TOP + HEIGHT + 36}">${escapeXml(x.title)}</text><text transform="translate(14 ${TOP + HEIGHT / 2}) rotate(-90)">${escapeXml(y.title)}</text>
${draw((a, b) => [across(a), down(b)])}</svg><figcaption>${escapeXml(caption)}</figcaption></figure>`;
}

function cactus(rows: readonly Row[], configs: readonly string[], longest: number): string {
  const curves = configs.map((config) =>
    rows
      .filter((row) => row.config === config && row.outcome === "solved")
      .map(({ seconds }) => seconds)
      .sort((a, b) => a - b),
  );
  const most = Math.max(1, ...curves.map(({ length }) => length));
  const solved = {
    title: "runs solved",
    ticks: [...new Set([0, 1, 2, 3, 4].map((part) => Math.round((most * part) / 4)))],
    place: (value: number) => value / most,
  };
  return figure("Cactus plot: lower and further right is better", solved, timeAxis("seconds", longest), (at) =>
    curves
      .map((times, i) => {
        const stroke = `fill="none" stroke="${COLOURS[i % COLOURS.length]}" stroke-width="2" stroke-dasharray="${DASHES[i % DASHES.length]}"`;
        const points = times.flatMap((seconds, count) => [at(count, seconds), at(count + 1, seconds)]);
        return `<polyline ${stroke} points="${points.join(" ")}"/><path ${stroke} d="M${LEFT + 10} ${TOP + 12 + 16 * i}h26"/><text x="${LEFT + 42}" y="${TOP + 16 + 16 * i}" text-anchor="start">${escapeXml(configs[i])}</text>`;
      })
      .join(""),
  );
}

function scatter(rows: readonly Row[], base: string, other: string, longest: number): string {
  const time = (row: Row): number => (row.outcome === "solved" ? row.seconds : longest);
  const find = new Map(
    rows
      .filter(({ config }) => config === other)
      .flatMap((row) => [`${row.seed}`, "any"].map((seed) => [`${seed} ${row.suite}/${row.task}`, row] as const)),
  );
  return figure(
    "Scatter plot: runs not solved lie on the far edges",
    timeAxis(`${base}, seconds`, longest),
    timeAxis(`${other}, seconds`, longest),
    (at) => {
      const marks = rows
        .filter(({ config }) => config === base)
        .map((row) => {
          const partner = find.get(`${row.seed} ${row.suite}/${row.task}`) ?? find.get(`any ${row.suite}/${row.task}`);
          if (!partner) return "";
          const [x, y] = at(time(row), time(partner));
          const title = `<title>${escapeXml(`${row.suite}/${row.task}: ${row.outcome} against ${partner.outcome}`)}</title>`;
          const wrong = row.outcome === "wrong" || partner.outcome === "wrong";
          return wrong
            ? `<path d="M${x} ${y}m-6-6l12 12m0-12l-12 12" stroke="#c00" stroke-width="3">${title}</path>`
            : `<circle cx="${x}" cy="${y}" r="3" fill="${COLOURS[0]}" opacity=".55">${title}</circle>`;
        });
      return `<path d="M${at(FASTEST, FASTEST)}L${at(longest, longest)}" stroke="#888"/>${marks.join("")}`;
    },
  );
}

/** One page that needs no other file: the table, a cactus plot, and a scatter plot of each configuration against the first. */
export function htmlPage(rows: readonly Row[]): string {
  const configs = valuesOf(rows, "config").sort((a, b) => Number(b === "default") - Number(a === "default"));
  const longest = 2 * rows.reduce((most, { timeout }) => Math.max(most, timeout), FASTEST);
  const line = (cells: readonly string[]): string =>
    `<tr>${cells.map((cell, i) => `<td${i === WRONG_COLUMN && cell !== "0" ? ' class="wrong"' : ""}>${escapeXml(cell)}</td>`).join("")}</tr>`;
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>dtinv bench</title><style>${STYLE}</style>
<h1>dtinv bench</h1>
${wrongVerdicts(rows)
  .map((sentence) => `<p class="wrong">Wrong: ${escapeXml(sentence)}</p>`)
  .join("\n")}
<table><tr>${COLUMNS.map((name) => `<th>${name}</th>`).join("")}</tr>
${summary(rows).map(line).join("\n")}</table>
${cactus(rows, configs, longest)}
${configs
  .slice(1)
  .map((other) => scatter(rows, configs[0], other, longest))
  .join("\n")}
</html>
`;
}
