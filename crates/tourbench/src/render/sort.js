// A click on a heading sorts its table by that column, and another click reverses it. Empty cells stay last.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");
    const text = (row) => row.cells[heading.cellIndex].textContent;
    const byText = new Intl.Collator("en", { numeric: true }).compare;
    const compare = heading.classList.contains("n") ? (a, b) => a - b : byText;
    const rows = [...body.rows].sort((a, b) => !text(a) - !text(b) || direction * compare(text(a), text(b)));
    body.append(...rows);
  });
}
