"use strict";
const table = document.querySelector("table");
const body = table.tBodies[0];
const headings = [...table.tHead.rows[0].cells];

const range = (element) => [Number(element.dataset.from), Number(element.dataset.to)];
const spansOf = (row) => [...row.querySelectorAll("td[data-from]")];

// An empty mark stands for an empty span, and for no other.
function covers(span, mark) {
  const [from, to] = range(span);
  const [start, end] = range(mark);
  return from <= start && end <= to && (from === to) === (start === end);
}

function choose(row) {
  for (const element of document.querySelectorAll(".chosen")) {
    element.classList.remove("chosen");
    delete element.dataset.names;
  }
  row.classList.add("chosen");
  const section = document.getElementById(row.dataset.document);
  const marks = [...section.querySelectorAll("mark")];
  for (const span of spansOf(row)) {
    const covered = marks.filter((mark) => covers(span, mark));
    covered.forEach((mark) => mark.classList.add("chosen"));
    const { dataset } = covered[0];
    dataset.names = [dataset.names, headings[span.cellIndex].textContent].filter(Boolean).join(" ");
  }
  return section.querySelector(".chosen") ?? section;
}

function show(row) {
  if (row) choose(row).scrollIntoView({ block: "center" });
}

body.addEventListener("click", (event) => show(event.target.closest("tr")));

body.addEventListener("keydown", (event) => {
  const row = event.target;
  const next = { Enter: row, ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
  if (!next) return;
  event.preventDefault();
  next.focus();
  show(next);
});

// Each click on marked text goes to the next row that covers it.
document.getElementById("text").addEventListener("click", ({ target: mark }) => {
  if (!mark.matches("mark")) return;
  const id = mark.closest("section").id;
  const rows = [...body.rows].filter(
    (row) => row.dataset.document === id && spansOf(row).some((span) => covers(span, mark)),
  );
  const row = rows[(rows.findIndex((row) => row.matches(".chosen")) + 1) % rows.length];
  choose(row);
  row.scrollIntoView({ block: "nearest" });
});

// Weights sort by their place in the semiring's order, which a number's digits do not tell.
const collator = new Intl.Collator(undefined, { numeric: true });
for (const heading of headings) {
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const keyed = [...body.rows].map((row) => {
      const cell = row.cells[heading.cellIndex];
      return { row, key: cell.dataset.place ?? cell.textContent };
    });
    keyed.sort((a, b) => sign * collator.compare(a.key, b.key));
    body.replaceChildren();
    body.append(...keyed.map(({ row }) => row));
  });
}
