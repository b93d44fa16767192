"use strict";
// Zoom and search for the charts. Names reach the page as text only.
const section = document.getElementById("charts"), search = document.getElementById("search");
const axis = JSON.parse(section.dataset.axis), charts = [...section.querySelectorAll(".chart")];
const jobs = [...document.getElementById("jobs").options].map(option => option.value);
const DAY = 86400, MONDAY = 4 * DAY, TICK_PIXELS = 80, LEAST_PIXELS = 600, MOST_ZOOM = 512, MOST_LISTED = 60;
const DAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" "), MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const STEPS = [...axis.steps, 2 * DAY].sort((a, b) => a - b), length = axis.end - axis.start;
const partsOf = JSON.parse(section.dataset.needs), usersOf = {}, MOST_NAMED = 6;
for (const [job, parts] of Object.entries(partsOf)) for (const part of parts) (usersOf[part] ??= []).push(+job);
let zoom = 1, leftShare = 0;

function element(tag, text) {
  return Object.assign(document.createElement(tag), {textContent: text});
}

function clockTicks(most) {
  const first = axis.epoch + axis.start * axis.unit, seconds = length * axis.unit;
  const step = STEPS.find(each => seconds / each <= most) ?? seconds, found = [];
  for (let at = Math.ceil((first - MONDAY) / step) * step + MONDAY; at < first + seconds; at += step) {
    const date = new Date(1000 * at), day = DAYS[date.getUTCDay()], time = date.toISOString().slice(11, step < 60 ? 19 : 16);
    found.push([(at - first) / seconds, at % DAY ? `${day} ${time}` : `${day} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`]);
  }
  return found;
}

function plainTicks(most) {
  const power = 10 ** Math.floor(Math.log10(length / most));
  const step = power * [1, 2, 5, 10].find(each => length / (each * power) <= most), first = Math.ceil(axis.start / step);
  const times = Array.from({length: Math.ceil(axis.end / step) - first}, (_, n) => (first + n) * step);
  return times.map(time => [(time - axis.start) / length, String(+time.toPrecision(12))]);
}

function drawTicks(pixels) {
  const ticks = (axis.epoch === null ? plainTicks : clockTicks)(Math.max(1, pixels / TICK_PIXELS));
  for (const chart of charts) {
    chart.querySelector(".axis .track").replaceChildren(...ticks.map(([share, label]) => {
      const tick = element("span", label);
      tick.style.left = `${100 * share}%`;
      return tick;
    }));
  }
}

// Keeps the moment in the middle where it is. From the whole view, it goes to the last event if there is one.
function setZoom(value) {
  const chart = charts.at(-1), track = chart.querySelector(".track"), half = (chart.clientWidth - track.offsetLeft) / 2;
  const focus = zoom === 1 && (chart.querySelector("i.lit") ?? chart.querySelector(".now"));
  const middle = focus ? parseFloat(focus.style.left) / 100 : zoom === 1 ? 0 : (chart.scrollLeft + half) / track.offsetWidth;
  zoom = Math.min(Math.max(MOST_ZOOM, axis.opening), Math.max(1, value));
  section.style.setProperty("--zoom", zoom);
  drawTicks(track.offsetWidth);
  for (const each of charts) each.scrollLeft = middle * track.offsetWidth - half;
}

// A narrow window shows the first part of what lies ahead, at a size that can be read.
function showFromNow() {
  const chart = charts.at(-1), track = chart.querySelector(".track");
  setZoom(axis.opening * Math.max(1, LEAST_PIXELS / (chart.clientWidth - track.previousElementSibling.offsetWidth)));
  leftShare = 1 - 1 / axis.opening;
  for (const each of charts) each.scrollLeft = leftShare * track.offsetWidth;
}

// The other jobs that these links lead to, directly or not.
function reached(job, links) {
  const found = new Set(links[job]);
  for (const each of found) for (const next of links[each] ?? []) found.add(next);
  return [...found];
}

function named(words, found) {
  return found.length ? words + found.slice(0, MOST_NAMED).map(at => jobs[at]).join(", ") + (found.length > MOST_NAMED ? ", …" : "") : "";
}

function light() {
  const wanted = search.value.trim().toLowerCase(), names = jobs.map(name => name.toLowerCase());
  const exact = jobs.includes(search.value) ? jobs.indexOf(search.value) : names.indexOf(wanted);
  const found = exact >= 0 ? [exact] : wanted ? names.flatMap((name, at) => name.includes(wanted) ? [at] : []) : [];
  const [parts, users] = [partsOf, usersOf].map(links => found.length === 1 ? reached(found[0], links) : []);
  const chosen = new Set([...found, ...parts, ...users].map(String));
  for (const bar of section.querySelectorAll("[data-job]")) bar.classList.toggle("lit", chosen.has(bar.dataset.job));
  section.classList.toggle("searching", found.length > 0);
  const chart = charts.at(-1), left = bar => parseFloat(bar.style.left);
  const route = [...chart.querySelectorAll("i.lit:not(.setup{{ ', .staff i' if shop.workers }})")].sort((a, b) => left(a) - left(b));
  const lines = found.length === 1 ? [...route, ...chart.querySelectorAll("u.lit")].slice(0, MOST_LISTED) : [];
  document.getElementById("route").replaceChildren(...lines.map(bar => element("li", bar.title)));
  const family = named(". Its parts: ", parts) + named(". It goes into: ", users);
  document.getElementById("found").textContent = !wanted ? "" : found.length === 1 ? jobs[found[0]] + family : `${found.length || "No"} jobs match`;
  if (route.length) chart.scrollLeft = route[0].offsetLeft - 40;
}

function find(job) {
  search.value = job;
  light();
}

for (const chart of charts) {
  chart.addEventListener("scroll", () => {
    leftShare = chart.scrollLeft / chart.querySelector(".track").offsetWidth;
    charts.forEach(other => other.scrollLeft = chart.scrollLeft);
  });
  chart.addEventListener("click", ({target}) => find(target.matches("[data-job]:not(.lit)") ? jobs[target.dataset.job] : ""));
}
for (const button of document.querySelectorAll("button.job")) {
  button.addEventListener("click", () => {
    find(button.textContent);
    section.scrollIntoView();
  });
}
for (const button of section.querySelectorAll("[data-zoom]")) button.addEventListener("click", () => setZoom(zoom * button.dataset.zoom));
document.getElementById("from-now")?.addEventListener("click", showFromNow);
search.addEventListener("input", light);
addEventListener("resize", () => {
  drawTicks(charts[0].querySelector(".track").offsetWidth);
  for (const each of charts) each.scrollLeft = leftShare * each.querySelector(".track").offsetWidth;
});
addEventListener("beforeprint", () => {
  drawTicks(LEAST_PIXELS * axis.opening);
  for (const each of charts) each.scrollLeft = 0;
  document.querySelectorAll(".lists details").forEach(list => list.open = true);
});
addEventListener("afterprint", showFromNow);
section.querySelector(".tools").hidden = false;
showFromNow();
