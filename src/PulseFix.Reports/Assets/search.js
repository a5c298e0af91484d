// Lets the box above each long table hide the rows that lack one of the words typed into it.
for (const box of document.querySelectorAll(".search")) {
  const [input, count] = box.children;
  const rows = [...box.nextElementSibling.querySelectorAll("tbody tr")];
  const texts = rows.map(row => [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase());
  const filter = () => {
    const words = input.value.toLowerCase().split(/\s+/);
    rows.forEach((row, index) => row.hidden = !words.every(word => texts[index].includes(word)));
    count.textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} rows`;
  };
  input.addEventListener("input", filter);
  box.hidden = false;
  filter();
}
