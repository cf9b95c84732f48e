// A click on a heading sorts its table by that column, and another click reverses it. Empty cells stay last.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");
    const text = (row) => row.cells[heading.cellIndex].textContent;
    const byText = new Intl.Collator("en", { numeric: true }).compare;
    const compare = heading.classList.contains("n") ? (a, b) => parseFloat(a) - parseFloat(b) : byText;
    const rows = [...body.rows].sort((a, b) => !text(a) - !text(b) || direction * compare(text(a), text(b)));
    body.append(...rows);
  });
}

// A link to a folded part opens it.
const unfold = (hash) => document.getElementById(hash.slice(1))?.setAttribute("open", "");
unfold(location.hash);
for (const link of document.querySelectorAll("nav a")) {
  link.addEventListener("click", (event) => {
    // In a notebook's frame, following the link would load the notebook's own address.
    event.preventDefault();
    unfold(link.hash);
    document.getElementById(link.hash.slice(1)).scrollIntoView();
  });
}

// Paper cannot be unfolded, so the parts and the cautions are printed open.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(".part:not([open]), .caution:not([open])");
  folded.forEach((part) => (part.open = true));
  addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)), { once: true });
});
