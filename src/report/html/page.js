"use strict";
const order = new Intl.Collator(undefined, { numeric: true });

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const rows = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    return { row, number: Number(cell.dataset.v ?? 0), text: cell.textContent };
  });
  rows.sort((a, b) => sign * (a.number - b.number || order.compare(a.text, b.text)));
  table.tBodies[0].replaceChildren(...rows.map(({ row }) => row));
}

function openTarget() {
  const target = document.getElementById(location.hash.slice(1));
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView({ block: "nearest" });
}

addEventListener("click", ({ target }) => {
  const heading = target.closest("thead th");
  if (heading) sortBy(heading);
});
addEventListener("input", ({ target }) => {
  const wanted = target.value.toLowerCase();
  for (const row of document.querySelectorAll("tbody tr")) {
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
  }
});
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && location.hash) location.hash = "close";
});
addEventListener("hashchange", openTarget);
addEventListener("DOMContentLoaded", openTarget);
