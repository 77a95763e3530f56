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

const link = (text, onclick) => html("button", { type: "button", class: "link", onclick }, text);

const tiles = (...figures) =>
  html(
    "div",
    { class: "tiles" },
    figures.map(([value, label, level = ""]) => html("div", { class: level }, html("b", {}, value), label)),
  );

function table(head, rows) {
  const row = ([first, ...rest]) =>
    html(
      "tr",
      {},
      html("th", { scope: "row" }, first),
      rest.map((cell) => html("td", {}, cell)),
    );
  return html(
    "table",
    {},
    head &&
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          head.map((title) => html("th", { scope: "col" }, title)),
        ),
      ),
    html("tbody", {}, rows.map(row)),
  );
}

/** A list that grows on request, since a long plan has thousands of entries. */
function pagedList(items, render, pageSize) {
  const list = html("ul");
  const more = link("", () => reveal(list.children.length).querySelector("button")?.focus());
  more.classList.add("more");

  function reveal(index) {
    const shown = list.children.length;
    if (index >= shown)
      list.append(...items.slice(shown, index + pageSize).map((item) => html("li", {}, render(item))));
    more.textContent = `Show more (${number(items.length - list.children.length)} left)`;
    more.hidden = list.children.length === items.length;
    return list.children[index];
  }

  reveal(0);
  return { element: html("div", {}, list, more), reveal };
}
