// Gives each long list a filter. The lines that its table has no room for stand beside it as text, with tabs between the cells.
const mostFound = 1000;
for (const list of document.querySelectorAll(".list")) {
  const [input, body, rest] = ["input", "tbody", "pre"].map(tag => list.querySelector(tag));
  const shown = [...body.rows];
  input.hidden = false;
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/).filter(word => word);
    const matches = line => words.every(word => line.toLowerCase().includes(word));
    const more = rest && words.length ? rest.textContent.split("\n").filter(matches) : [];
    body.replaceChildren(...shown.filter(row => matches([...row.cells].map(cell => cell.textContent).join("\t"))));
    for (const line of more.slice(0, mostFound)) {
      const row = body.insertRow();
      line.split("\t").forEach(text => row.insertCell().textContent = text);
    }
    list.querySelector("output").textContent = more.length > mostFound ? `${more.length - mostFound} more match.` : "";
  });
}
