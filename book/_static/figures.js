// Let a reader enlarge a figure, and give book.css its filter for figures on a dark page.
document.addEventListener("DOMContentLoaded", () => {
  // Figures are drawn at 150 dots to the inch. At this scale their lettering is 15 px or more.
  const ENLARGED_SCALE = 0.8;
  // Each channel runs from the dark page's own colour to nearly white, with the middle raised.
  const CURVE = 'type="table" tableValues="0.071 0.46 0.68 0.82 0.93"';
  const BRIGHTEN = `<svg width="0" height="0" aria-hidden="true" style="position: absolute">
    <filter id="brighten" color-interpolation-filters="sRGB"><feComponentTransfer>
      <feFuncR ${CURVE}/><feFuncG ${CURVE}/><feFuncB ${CURVE}/>
    </feComponentTransfer></filter></svg>`;
  const DIALOG = `<dialog id="enlarged" aria-label="The figure, enlarged">
    <button type="button">Close</button></dialog>`;

  const images = document.querySelectorAll(".bd-article .cell_output img");
  if (!images.length) return;
  document.body.insertAdjacentHTML("beforeend", BRIGHTEN + DIALOG);
  const dialog = document.getElementById("enlarged");
  dialog.addEventListener("click", () => dialog.close());

  // An enlarged figure is an entry of the history, so that Back closes it and stays on the page.
  const chosen = () => images[history.state?.figure];
  const followHistory = () => (chosen() ? enlarge(chosen()) : dialog.close());
  dialog.addEventListener("close", () => chosen() && history.back());
  addEventListener("popstate", followHistory);
  addEventListener("load", followHistory);

  function enlarge(image) {
    const copy = Object.assign(new Image(), { src: image.src, alt: image.alt });
    copy.width = Math.max(ENLARGED_SCALE * image.naturalWidth, Math.min(image.naturalWidth, innerWidth - 40));
    dialog.querySelector("img")?.remove();
    dialog.append(copy);
    dialog.showModal();
    dialog.scrollTo(0, 0);
  }

  for (const [figure, image] of images.entries()) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "enlarge" });
    button.title = "Enlarge the figure";
    button.addEventListener("click", () => {
      history.pushState({ figure }, "");
      enlarge(image);
    });
    image.replaceWith(button);
    button.append(image);
  }
});
