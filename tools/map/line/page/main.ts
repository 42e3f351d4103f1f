import { byId, create, onClick, part, setText } from "../../../../common/web/dom";
import { Drawing } from "./drawing";
import { kinds, search, type Line, type Thing } from "./line";

const line = JSON.parse(part("data").textContent) as Line;
const drawing = new Drawing(line, choose);

function choose(thing: Thing): void {
  const plate = "plate" in thing && thing.plate !== thing.id ? ` (${thing.plate})` : "";
  drawing.choose(thing);
  setText("chosen", `${kinds[thing.kind]} ${thing.id}${plate}`);
  part("facts").replaceChildren(
    ...thing.facts.flatMap(([name, text]) => [create("dt", "", name), create("dd", "", text)]),
  );
}

/** Asking again for the same text goes on to the next match. */
function offerSearch(): void {
  const input = byId("wanted", HTMLInputElement);
  let last: Thing | undefined;
  part("search").addEventListener("submit", (event) => {
    event.preventDefault();
    const found = search(line.things, input.value);
    const index = last ? (found.indexOf(last) + 1) % found.length : 0;
    last = found[index];
    setText("found", last ? `${index + 1} of ${found.length}` : "Nothing has that id.");
    if (last) {
      choose(last);
      drawing.zoomToChosen();
    }
  });
}

function listWarnings(): void {
  setText("warned", line.warnings.length > 0 ? `Warnings: ${line.warnings.length}` : "No warnings");
  for (const { text, at } of line.warnings) {
    const button = create("button", "", text);
    button.addEventListener("click", () => {
      drawing.choose(at);
      drawing.zoomToChosen();
      setText("chosen", "The place of a warning");
      part("facts").replaceChildren(create("dt", "", "Place"), create("dd", "", at.join(", ")));
    });
    part("warnings").append(create("li", "", button));
  }
}

document.title = `${line.title} – Railward`;
setText("title", line.title);
for (const kind of Object.keys(kinds)) {
  setText(`count-${kind}`, String(line.things.filter((thing) => thing.kind === kind).length));
}
offerSearch();
listWarnings();
onClick("zoom-all", () => {
  drawing.zoomToLine();
});
