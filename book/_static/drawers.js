// On a phone the theme shows its contents in a drawer, which would cover the place that a tap leads to.
document.addEventListener("click", ({ target }) => target.closest("dialog a[href]")?.closest("dialog").close());
