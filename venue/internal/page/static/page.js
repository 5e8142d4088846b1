// Whatever comes from the venue may be a member's text, so it reaches the page only through textContent.

const $ = id => document.getElementById(id);
const PAGE = 10; // rows of instruments, and of sessions
const LEVELS = 10;
const PAUSE = 300; // milliseconds between refreshes: half the life of an RFE

let isin = location.hash.slice(1); // the chosen instrument
let member = null; // the chosen session

async function call(path, options) {
  // The origin has no user:password@ in it, which fetch would refuse.
  const response = await fetch(new URL(path, location.origin + location.pathname), options);
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), {reason: answer.reason});
  return answer;
}
const read = (name, query) => call(`api/${name}?${new URLSearchParams(query)}`);
const change = (name, body) =>
  call(`api/${name}`, {method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(body)});

// show, and so fill, touch only what has changed. A selection, the focus and a click then outlast a refresh.
function show(element, text, className) {
  if (element.textContent !== String(text)) element.textContent = text;
  if (className !== undefined) element.className = className;
}

// A row is {cells, style}, and a cell is text, or {text, action} for a button.
function fill(id, rows) {
  const body = $(id);
  while (body.rows.length > rows.length) body.deleteRow(-1);
  rows.forEach(({cells, style}, i) => {
    const row = body.rows[i] ?? body.insertRow();
    row.className = style || "";
    cells.forEach((cell, j) => {
      const td = row.cells[j] ?? row.insertCell();
      if (!cell?.action) return show(td, cell ?? "");
      // Another key takes another button, so that a click never lands on a row that has just moved in.
      if (td.firstElementChild?.dataset.key !== cell.key) td.replaceChildren(document.createElement("button"));
      td.firstElementChild.dataset.key = cell.key;
      td.firstElementChild.onclick = cell.action;
      show(td.firstElementChild, cell.text);
    });
  });
}

function pager(id) {
  const [find, back, count, forward] = $(id).children;
  let offset = 0;
  find.oninput = () => { offset = 0; };
  back.onclick = () => { offset = Math.max(0, offset - PAGE); };
  forward.onclick = () => { offset += PAGE; };
  return {
    query: () => ({find: find.value.trim(), offset, limit: PAGE}),
    draw({total}) {
      if (offset >= total) offset = Math.max(0, Math.ceil(total / PAGE) - 1) * PAGE;
      show(count, total ? `${offset + 1}–${Math.min(offset + PAGE, total)} of ${total}` : "0");
      back.disabled = offset === 0;
      forward.disabled = offset + PAGE >= total;
    },
  };
}
const instrumentPager = pager("instruments-pager"), sessionPager = pager("sessions-pager");

const romeTime = new Intl.DateTimeFormat("en-GB", {timeZone: "Europe/Rome", timeStyle: "medium"});
const clock = time => romeTime.format(new Date(time));
const brief = duration => duration.replace(/\.\d+/, decimals => decimals.slice(0, 2));
const side = s => s ? `${s.quantity} @ ${s.price}` : "–";
const state = i => [i.phase, i.stress && "stress", i.exempt && "exempt"].filter(Boolean).join(", ");

function choose(next) {
  isin = next;
  history.replaceState(null, "", `#${isin}`);
  show($("chosen"), isin);
}
onhashchange = () => choose(location.hash.slice(1));

function drawInstruments(list, report) {
  instrumentPager.draw(list);
  const shares = new Map(report.items.map(r => [r.isin, r.presence.share]));
  fill("instruments", list.items.map(i => {
    const {isin: key, type, specialist} = i.instrument;
    return {
      style: key === isin && "chosen",
      cells: [{key, text: key, action: () => choose(key)}, type, specialist, state(i),
        side(i.quote?.bid), side(i.quote?.ask), shares.get(key)],
    };
  }));
}

function drawBook(b) {
  show($("clock"), `${clock(b.time)} in Rome`);
  show($("chosen"), `${b.instrument.isin} · ${state(b)}`);
  show($("quote"), b.quote ? `Quote: ${side(b.quote.bid)} / ${side(b.quote.ask)}${b.quote.rfe ? ", with RFE" : ""}` : "No quote");
  show($("rfe"), b.rfe ? `RFE ${b.rfe.number} is open, for ${Math.max(0, new Date(b.rfe.deadline) - new Date(b.time))} ms more`
    : "No RFE is open", b.rfe ? "open" : "soft");
  show($("limits"), `Static ${b.static}, dynamic ${b.dynamic}. ` +
    `Limit 1: ${b.limit1.low} to ${b.limit1.high}. Limit 2: ${b.limit2.low} to ${b.limit2.high}.`);
  const whose = (level, quote) => level &&
    [level.price === quote?.price && "quote", level.orders && `${level.orders} order${level.orders > 1 ? "s" : ""}`]
      .filter(Boolean).join(" + ");
  fill("book", Array.from({length: Math.max(b.bids.length, b.asks.length)}, (_, i) => {
    const bid = b.bids[i], ask = b.asks[i];
    return {cells: [whose(bid, b.quote?.bid), bid?.quantity, bid?.price, ask?.price, ask?.quantity, whose(ask, b.quote?.ask)]};
  }));
  fill("rfes", b.rfes.map(r => ({cells: [r.number, clock(r.time), r.outcome, brief(r.elapsed)]})));
  fill("trades", b.trades.map(({trade: t, busted}) => ({
    style: busted && "busted",
    cells: [t.number, clock(t.time), side(t), t.buyer.member, t.seller.member, busted ? "busted" : {
      key: `${b.instrument.isin} ${t.number}`, text: "Bust",
      action: () => change("bust", {isin: b.instrument.isin, trade: t.number}).catch(error => alert(error.message)),
    }],
  })));
}

function drawReport({specialist, presence: p, rfe, otr}) {
  show($("presence"), `${specialist} has quoted for ${p.share} of ${brief(p.owed)}, and owes ${p.required}. ` +
    `RFEs: ${rfe.opened} opened, ${rfe.validated} validated, ${rfe.missed} missed.`, p.met ? "" : "bad");
  const ratio = r => `${r.value} of ${r.limit.toLocaleString("en", {notation: "compact", maximumFractionDigits: 3})}`;
  fill("otr", otr.map(({member, verdict: v}) => ({
    style: v.violation && "bad",
    cells: [member, v.counts.orders, v.counts.trades, ratio(v.number), ratio(v.volume), v.violation ? "violation" : ""],
  })));
}

function drawSessions(list) {
  sessionPager.draw(list);
  const chosen = list.items.find(s => s.member === member) ?? list.items[0];
  fill("sessions", list.items.map(s => ({
    style: s === chosen && "chosen",
    cells: [{key: s.member, text: s.member || "(no name)", action: () => { member = s.member; }},
      s.loggedOn ? `on, from ${s.remote}` : "off", s.nextIn, s.nextOut, s.refusals.at(-1)?.text],
  })));
  const lines = Object.entries({in: chosen?.in, out: chosen?.out, refused: chosen?.refusals})
    .flatMap(([kind, lines]) => (lines ?? []).map(line => ({kind, ...line})))
    .sort((a, b) => new Date(a.time) - new Date(b.time)).reverse();
  fill("messages", lines.map(l => ({style: l.kind === "refused" && "bad", cells: [clock(l.time), l.kind, l.text]})));
}

async function drawRobot() {
  show($("robot-now"), await read("robot", {isin}).then(
    r => `Now: ${r.answer}, after ${r.delay}${r.fair ? `, with a fair price of ${r.fair}` : ""}`, error => error.message));
}

async function refresh() {
  drawSessions(await read("sessions", sessionPager.query()));
  const query = instrumentPager.query();
  const [list, report] = await Promise.all([read("instruments", query), read("report", query)]);
  if (!isin && list.items.length) choose(list.items[0].instrument.isin);
  drawInstruments(list, report);
  if (isin) {
    const asked = isin;
    const [book, own] = await Promise.all([read("book", {isin, limit: LEVELS}), read("report", {find: isin})]).catch(error => {
      if (error.reason === "unknown" || error.reason === "invalid") choose(""); // from an old bookmark
      throw error;
    });
    if (asked !== isin) return;
    drawBook(book);
    drawReport(own.items[0]);
    await drawRobot();
  }
  await call("healthz");
}

// fields returns a form as the body of its call, without what was left empty.
function fields(form, button) {
  const body = {isin};
  for (const input of form.querySelectorAll("[name]")) {
    const text = input.value.trim();
    if (input.type === "checkbox") body[input.name] = input.checked;
    else if (input.type === "number") body[input.name] = Number(text);
    else if (text) body[input.name] = input.inputMode === "decimal" ? text.replace(",", ".") : text;
  }
  if (button.dataset.on) body.on = button.dataset.on === "true";
  if (body.all) delete body.isin;
  if (form.dataset.call === "order" && !body.price) body.marketToLimit = true;
  return body;
}

for (const form of document.forms) {
  form.onsubmit = async event => {
    event.preventDefault();
    const button = event.submitter, output = form.querySelector("output"), body = fields(form, button);
    if (form.dataset.ask && !confirm(`${form.dataset.ask} ${isin}?`)) return;
    show(output, "Sending…", "soft");
    try {
      const {id} = await change(button.dataset.call ?? form.dataset.call, body);
      show(output, `${id ? `Order ${id} accepted in` : "Done for"} ${body.isin ?? "every instrument"}`, "good");
    } catch (error) {
      show(output, error.message, "bad");
    }
  };
}

for (;;) {
  if (!document.hidden) {
    await refresh().then(() => show($("state"), "Running", "good"),
      error => show($("state"), error.reason ? error.message : `No answer from the venue: ${error.message}`, "bad"));
  }
  await new Promise(resolve => setTimeout(resolve, PAUSE));
}
