// Building elements. Strings only ever become text nodes, so a name cannot turn into markup.

const byId = (id) => document.getElementById(id);

function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

const html = (tag, attributes = {}, ...children) =>
  furnish(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const heading = (text) => html("h2", {}, text);

const remark = (text) => html("p", { class: "quiet" }, text);

const quiet = (...children) => html("span", { class: "quiet" }, children);

const button = (attributes, ...children) => html("button", { type: "button", ...attributes }, children);

const link = (text, onclick) => button({ class: "link", onclick }, text);

/** Returns an element of this tag around each of the items. */
const wrapped = (tag, items, attributes = {}) => items.map((item) => html(tag, attributes, item));

function tiles(...figures) {
  const tile = ([value, label, level = ""]) => html("div", { class: level }, html("b", {}, value), label);
  return html("div", { class: "tiles" }, figures.map(tile));
}

function table(titles, rows) {
  const row = ([first, ...rest]) => html("tr", {}, html("th", { scope: "row" }, first), wrapped("td", rest));
  const head = titles && html("thead", {}, html("tr", {}, wrapped("th", titles, { scope: "col" })));
  return html("table", {}, head, html("tbody", {}, rows.map(row)));
}

/** Returns a list that grows on request, since a long plan has thousands of entries. */
function pagedList(items, render, pageSize) {
  const list = html("ul");
  const more = link("", () => reveal(list.children.length).querySelector("button")?.focus());
  more.classList.add("more");

  function reveal(index) {
    const shown = list.children.length;
    if (index >= shown) list.append(...wrapped("li", items.slice(shown, index + pageSize).map(render)));
    more.textContent = `Show more (${number(items.length - list.children.length)} left)`;
    more.hidden = list.children.length === items.length;
    return list.children[index];
  }

  reveal(0);
  return { element: html("div", {}, list, more), reveal };
}
