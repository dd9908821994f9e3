// Shows the ledger's rows that match the two menus and the search box.
(() => {
  const root = document.getElementById("claim-filter");
  const rows = [...root.querySelectorAll("tbody tr")];
  const field = (name) => root.querySelector(`[name=${name}]`);

  function filter() {
    const words = field("words").value.trim().toLowerCase();
    for (const row of rows) {
      const chosen = ["paper", "verdict"].every((name) =>
        ["", row.dataset[name]].includes(field(name).value),
      );
      row.hidden = !chosen || !row.textContent.toLowerCase().includes(words);
    }
    const shown = rows.filter((row) => !row.hidden).length;
    root.querySelector("output").textContent = `${shown} of ${rows.length} claims`;
  }

  root.addEventListener("input", filter);
  filter();
})();
