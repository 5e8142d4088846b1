// The calendar and the chosen day. htmldata.go describes the data. All text enters the page as text nodes.
"use strict";
const PAGE = 20, HOUR = 3600000;
const VERDICTS = {
  m: ["✓", "met"], n: ["!", "near miss"], b: ["✕", "breach"], z: ["–", "nothing owed"], u: ["○", "not judged"],
};
// In the order of the bits of spread.Faults.
const CAUSES = ["No quote", "Spread too wide", "Size too small", "Unlike sizes", "Flagged for RFE"];
const $ = id => document.getElementById(id);
let month, rows, rowsPerPack, dates, shown, first = 0, chosen = null;

function el(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const pad = (n, width = 2) => String(n).padStart(width, "0");
const dateOf = day => `${month}-${pad(day)}`;
const weekday = day => new Date(dateOf(day)).getUTCDay();
const clock = ms => new Date(ms).toISOString().slice(11, ms % 1000 ? 23 : 19);
const grouped = text => text.replace(/^\d+/, digits => BigInt(digits).toLocaleString("en-GB"));
const verdictOf = cell => VERDICTS[cell.verdict][1] + (cell.doubt ? ", in doubt" : "");

function span(ms) {
  if (ms < 60000) return `${ms / 1000}s`;
  const s = Math.floor(ms / 1000), m = Math.floor(s / 60);
  return `${m < 60 ? m : `${Math.floor(m / 60)}h ${pad(m % 60)}`}m ${pad(s % 60)}s`;
}

function table(className, heads, lines) {
  return el("div", {className: "scroll"}, el("table", {className},
    el("thead", {}, el("tr", {}, ...heads.map(text => el("th", {scope: "col"}, text)))),
    el("tbody", {}, ...lines.map(line =>
      el("tr", {className: line.bad ? "bad" : ""}, ...line.map(text => el("td", {}, text)))))));
}

// The calendar.

function loadMonth(name) {
  month = $("month").value = name;
  ({rows, rowsPerPack} = JSON.parse($("rows-" + month).textContent));
  const days = new Set();
  rows.forEach((row, index) => {
    row.index = index;
    row.days = row.cells.trim().split(" ").map((word, at) => {
      const [, day, verdict, share, doubt] = /(\d+)(\w)(\d*)(\??)/.exec(word);
      days.add(+day);
      return {row, at, day: +day, verdict, share, doubt};
    });
    row.rank = rank(row.days);
  });
  dates = [...days].sort((a, b) => a - b);
  const names = [...new Set(rows.map(row => row.specialist))].sort(), was = $("specialist").value;
  $("specialist").replaceChildren(new Option("All", ""), ...names.map(text => new Option(text, text)));
  $("specialist").value = names.includes(was) ? was : "";
}

// rank is lower for worse days: most breaches, then near misses, then doubts, and then the least presence.
function rank(days) {
  const count = test => -days.filter(test).length;
  return [count(c => c.verdict === "b"), count(c => c.verdict === "n"), count(c => c.doubt),
    Math.min(...days.map(c => +(c.share || 101)))];
}
const byRank = (a, b) => a.map((n, i) => n - b[i]).find(n => n) ?? 0;

function filter() {
  const isin = $("isin").value.trim().toUpperCase(), specialist = $("specialist").value;
  const wanted = new RegExp($("show").value), worst = $("order").value === "worst";
  shown = rows.filter(row => row.isin.includes(isin) && (!specialist || row.specialist === specialist) && wanted.test(row.cells));
  shown.sort((a, b) => worst && byRank(a.rank, b.rank) || (a.isin < b.isin ? -1 : 1));
  first = 0;
}

function drawGrid() {
  const page = shown.slice(first, first + PAGE), week = day => weekday(day) === 1 ? "monday" : "";
  $("grid").replaceChildren(
    el("thead", {}, el("tr", {}, el("th", {scope: "col"}, "ISIN"), el("th", {scope: "col", className: "name"}, "Specialist"),
      ...dates.map(day => el("th", {scope: "col", className: week(day)}, `${"SuMoTuWeThFrSa".substr(2 * weekday(day), 2)}\n${day}`)))),
    el("tbody", {}, ...page.map(row => el("tr", {},
      el("th", {scope: "row", title: row.month}, row.isin), el("td", {className: "name", title: row.specialist}, row.specialist),
      ...dates.map(day => el("td", {className: week(day)}, ...row.days.filter(c => c.day === day).map(cellButton)))))));
  tabStop($("grid").querySelector("[aria-current]") ?? $("grid").querySelector("button"));
  $("back").disabled = first === 0;
  $("forward").disabled = first + PAGE >= shown.length;
  $("back").hidden = $("forward").hidden = shown.length <= PAGE;
  $("count").textContent = page.length ? `Instruments ${first + 1}–${first + page.length} of ${shown.length}` : "No instrument matches.";
}

function cellButton(cell) {
  const label = `${dateOf(cell.day)} ${cell.row.isin}: ${verdictOf(cell)}${cell.share && `, presence ${cell.share}%`}`;
  return cell.button = el("button", {
    className: `cell ${cell.verdict}${cell.doubt && " doubt"}`, title: label, ariaLabel: label, tabIndex: -1, cell,
    ariaCurrent: cell === chosen ? "true" : null, onclick: () => visit(cell),
  }, `${VERDICTS[cell.verdict][0]} ${cell.share}`.trim());
}

// The grid is one stop for the Tab key, and the arrows move within it.
function tabStop(button) {
  $("grid").querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
  button?.setAttribute("tabindex", 0);
}

// turnTo draws the page that has a cell, and drops the filters if they hide it.
function turnTo(cell) {
  if (!shown.includes(cell.row)) {
    $("isin").value = $("specialist").value = $("show").value = "";
    filter();
  }
  first = Math.floor(shown.indexOf(cell.row) / PAGE) * PAGE;
  drawGrid();
}

function focusCell(cell) {
  if (!cell.button?.isConnected) turnTo(cell);
  tabStop(cell.button);
  cell.button.focus();
}

function moveInGrid(event) {
  const from = event.target.cell;
  if (!from || event.altKey || event.ctrlKey || event.metaKey) return;
  const within = (list, i) => list[Math.max(0, Math.min(i, list.length - 1))];
  const across = {ArrowLeft: -1, ArrowRight: 1, Home: -31, End: 31}[event.key];
  const down = {ArrowUp: -1, ArrowDown: 1, PageUp: -PAGE, PageDown: PAGE}[event.key];
  if (!across && !down) return;
  event.preventDefault();
  const days = within(shown, shown.indexOf(from.row) + (down ?? 0)).days;
  focusCell(across ? within(days, from.at + across) : days.find(c => c.day >= from.day) ?? days.at(-1));
}

// The day.

async function unpack(cell) {
  const text = JSON.parse($(`pack-${month}-${Math.floor(cell.row.index / rowsPerPack)}`).textContent);
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), c => c.charCodeAt(0));
  const pack = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  return pack[cell.row.index % rowsPerPack][cell.at];
}

async function choose(cell) {
  chosen = cell;
  turnTo(cell);
  const parts = await unpack(cell).then(detail => drawDay(cell, detail))
    .catch(error => [el("p", {}, `This browser could not unpack the day: ${error.message}`)]);
  if (chosen !== cell) return;
  $("day").replaceChildren(...parts);
  $("day").hidden = false;
}

// visit chooses a day, goes to it, and puts it in the address, so that it can be sent to someone.
async function visit(cell, focusOn = "day") {
  history.replaceState(null, "", `#${dateOf(cell.day)}_${cell.row.isin}`);
  await choose(cell);
  ($(focusOn)?.disabled === false ? $(focusOn) : $("day")).focus({preventScroll: true});
  $("day").scrollIntoView({block: "nearest"});
}

function drawDay(cell, d) {
  const {row} = cell, step = (id, text, to) => el("button", {id, disabled: !to, onclick: () => visit(to, id)}, text);
  const members = (d.otr ?? []).map(([member, ...figures]) => {
    const bad = figures.pop() === "yes";
    return Object.assign([member, ...figures.map(grouped), bad ? "✕ violation" : "no violation"], {bad});
  });
  const outcomes = ["Requests", "Validated", "Timed out", "Unquoted", "Withdrawn", "Aborted", "Missed",
    "Unanswered under stress or exemption", "Mean reply", "Slowest reply"];
  return [
    el("h2", {}, `${row.isin} on ${dateOf(cell.day)}: ${verdictOf(cell)}`),
    el("div", {className: "controls"}, step("earlier", "Day before", row.days[cell.at - 1]), step("later", "Day after", row.days[cell.at + 1]),
      el("button", {onclick: () => focusCell(cell)}, "Back to the calendar (Esc)")),
    el("ul", {}, ...(d.findings ?? []).map(f =>
      el("li", {}, el("b", {}, `${f.breach ? "Breach" : "Near miss"} by `, el("bdi", {}, f.member), `, ${f.rule}: `), f.text))),
    cell.doubt && el("p", {}, "A row that cannot be right touches this day, so its figures may be wrong."),
    el("h3", {}, "Presence of ", el("bdi", {}, row.specialist), " (art. 8)"),
    ...d.unseen ? [el("p", {}, "Not judged: the logs have none of this Specialist's rows.")] : drawPresence(d),
    row.month && el("p", {className: "soft"}, `In the month: ${row.month}.`),
    el("h3", {}, "Order-to-trade ratios (Trading Guide §8)"),
    table("figures words", ["Member", "Orders", "Volume", "Trades", "Traded", "By number", "Limit", "By volume", "Limit",
      "Judged from orders", "Verdict"], members),
    el("h3", {}, "Requests for Execution (art. 23)"),
    d.rfe ? table("figures", outcomes.slice(0, d.rfe.length), [d.rfe]) : el("p", {}, "None in the logs."),
  ];
}

function drawPresence(d) {
  const [open, close, judged] = d.hours, [owed, compliant, ...lostTo] = d.times;
  let last = 0;
  const gaps = (d.gaps ?? []).map(([since, length, notLost, excused, faults]) => {
    const from = last + since, lost = Math.max(length - notLost, 0);
    last = from + length;
    const why = CAUSES.filter((_, bit) => faults >> bit & 1).concat(excused || !faults ? ["Not owed"] : []).join(", ");
    return {from, to: last, length, lost, excused, faults, why, joined: Math.max(lost, excused) < length - 1};
  });
  const summary = !owed ? "Nothing was owed." : `${d.share}%${judged < close ? " so far," : ""} against ${d.required} required: ` +
    `compliant for ${span(compliant)} of the ${span(owed)} owed.`;
  if (close <= open) return [el("p", {}, summary)];

  // A notice may have changed the hours during the day, and left a gap outside them.
  const start = Math.min(open, gaps[0]?.from ?? open), end = Math.max(close, last);
  const place = (part, from, to, height = 1, bottom = 0) => {
    const percent = n => `${100 * n}%`;
    Object.assign(part.style, {left: percent((from - start) / (end - start)), height: percent(height), bottom: percent(bottom)});
    if (to > from) part.style.width = percent((to - from) / (end - start));
    return part;
  };
  const bar = (className, g, ...size) =>
    place(el("div", {className, title: `${clock(g.from)}–${clock(g.to)} ${g.why}`}), g.from, g.to, ...size);
  const part = (g, time) => g.joined ? time / g.length : 1;
  const lostBars = some => some.map(g => bar("lost", g, part(g, g.lost)));
  const whole = el("div", {className: `lane whole ${owed ? "complied" : "excused"}`, role: "img", ariaLabel: summary},
    ...gaps.filter(g => g.excused).map(g => bar("excused", g, part(g, g.excused), g.lost / g.length)),
    ...lostBars(gaps.filter(g => g.faults)),
    judged < close ? bar("unjudged", {from: judged, to: close, why: "Not judged"}) : "");
  const axis = el("div", {className: "lane axis"}), every = end - start > 10 * HOUR ? 2 * HOUR : HOUR;
  for (let t = Math.ceil(start / HOUR) * HOUR; t < end - (end - start) / 25; t += every) {
    axis.append(place(el("div", {}, clock(t).slice(0, 5)), t));
  }
  const lanes = el("div", {className: "lanes"},
    el("b", {}, `${clock(open).slice(0, 5)}–${clock(close).slice(0, 5)}`), whole, el("b", {}, `${span(owed - compliant)} lost`),
    el("span"), axis, el("span"));
  CAUSES.forEach((cause, bit) => {
    const some = gaps.filter(g => g.faults >> bit & 1);
    if (!some.length && !lostTo[bit]) return;
    lanes.append(el("span", {}, cause), el("div", {className: "lane"}, ...lostBars(some)), el("span", {}, span(lostTo[bit])));
  });
  const keys = {complied: "complied", lost: "lost", excused: "not owed (art. 9, 19)"};
  if (judged < close) keys.unjudged = `not judged: the log ends at ${clock(judged)}`;
  const notes = [
    lostTo.reduce((a, b) => a + b) > owed - compliant + 1 ? "Time with several causes counts under each." : "",
    gaps.some(g => g.joined) ? "Neighbouring gaps are joined: a bar's height is the share of its time." : "",
  ];
  return [
    el("p", {}, summary), lanes,
    el("p", {className: "legend"}, ...Object.entries(keys).map(([key, text]) => el("span", {}, el("span", {className: `key ${key}`}), text)),
      el("span", {className: "soft"}, ["Times are Rome's.", ...notes].join(" "))),
    gaps.length ? el("details", {open: gaps.length <= 8}, el("summary", {}, `The times of the gaps (${gaps.length})`),
      table("figures words", ["From", "To", "Lost", "Not owed", "Why"],
        gaps.map(g => [clock(g.from), clock(g.to), g.faults ? span(g.lost) : "", g.excused ? span(g.excused) : "", g.why]))) : "",
  ];
}

// The start.

// follow goes to the day that an address such as #2026-03-02_IT00HICERT04 names, if there is one.
function follow(hash) {
  const [, name, day, isin] = /^#(\d+-\d+)-(\d+)_(\w+)$/.exec(hash) ?? [];
  if (!$("rows-" + name)) return;
  if (name !== month) openMonth(name);
  const cell = rows.find(row => row.isin === isin)?.days.find(c => c.day === +day);
  if (cell) visit(cell);
}

// refresh applies the filters, and shows the worst day of the first row.
function refresh() {
  filter();
  if (shown.length) return choose(shown[0].days.reduce((a, b) => byRank(rank([b]), rank([a])) < 0 ? b : a));
  chosen = null;
  $("day").hidden = true;
  drawGrid();
}

function openMonth(name) {
  loadMonth(name);
  refresh();
}

for (const part of document.querySelectorAll(".scripted")) part.hidden = false;
$("legend").append(
  ...Object.entries(VERDICTS).map(([key, [sign, text]]) => el("span", {}, el("span", {className: `cell ${key}`}, sign), text)),
  el("span", {}, el("span", {className: "cell doubt"}), "in doubt"));
$("filters").oninput = event => event.target === $("month") ? openMonth($("month").value) : refresh();
$("back").onclick = () => { first -= PAGE; drawGrid(); };
$("forward").onclick = () => { first += PAGE; drawGrid(); };
$("grid").onkeydown = moveInGrid;
$("day").onkeydown = event => { if (event.key === "Escape") focusCell(chosen); };
for (const link of document.querySelectorAll(".findings a")) link.onclick = () => follow(link.hash);
onhashchange = () => follow(location.hash);
// Paper cannot be unfolded.
onbeforeprint = () => {
  const folded = document.querySelectorAll("details:not([open])");
  folded.forEach(part => { part.open = true; });
  onafterprint = () => folded.forEach(part => { part.open = false; });
};
// The month of the first finding, or else the last month.
openMonth(document.querySelector(".findings a")?.hash.slice(1, 8) ?? [...$("month").options].at(-1).value);
follow(location.hash);
