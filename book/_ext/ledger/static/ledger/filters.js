// Filter the ledger. The address holds the filters, and the page shows what the address says.
// Without this script, the page lists every claim.
(() => {
  const CSV_SCRIPT = new URL("csv.js", document.currentScript.src);
  const MENUS = ["paper", "verdict", "impact"];
  // "place" is a label that covers several claims, such as "Table 1". A link sets it.
  const FILTERS = [...MENUS, "place", "text"];
  const form = document.getElementById("claim-filters");
  const controls = form.elements;
  const status = document.getElementById("claim-count");
  let shown = CLAIMS;
  let typed = ""; // the text so far, while the reader is typing it

  function addressOf(filters, hash = "") {
    const address = new URL(location.href);
    const chosen = FILTERS.filter((name) => filters[name]);
    address.search = new URLSearchParams(chosen.map((name) => [name, filters[name]]));
    address.hash = hash;
    return address;
  }

  function filtersInForm() {
    return Object.fromEntries(FILTERS.map((name) => [name, controls[name].value]));
  }

  function fillForm(filters) {
    for (const name of FILTERS) controls[name].value = filters[name] ?? "";
    // An address may name a choice that its menu does not have.
    for (const name of MENUS) controls[name].value ||= "";
  }

  // The paper and the place say where to look for the text. The other menus narrow what it finds.
  function claimsChosen({ paper, place, text, verdict, impact }) {
    const within = CLAIMS
      .filter((claim) => !paper || claim.paper === paper)
      .filter((claim) => !place || claimQuery.isUnder(claim, place));
    const { found, lacking } = text ? claimQuery.matching(within, text) : { found: within };
    // A whole table's cells would bury the conclusions, so they come only when they are looked for.
    const carries = (claim) => claim.carries === "itself" || (claim.carries && (text || place));
    const claims = found
      .filter((claim) => !verdict || claim.verdict === verdict)
      .filter((claim) => !impact || claim.impact === impact || (impact === "conclusion" && carries(claim)));
    return { claims, lacking };
  }

  function showClaims() {
    const filters = filtersInForm();
    const { claims, lacking } = claimsChosen(filters);
    shown = claims;
    const ids = new Set(shown.map((claim) => claim.id));
    for (const { id } of CLAIMS) document.getElementById(id).toggleAttribute("hidden", !ids.has(id));
    for (const list of document.querySelectorAll(".claims")) {
      list.closest("section").hidden = !list.querySelector(".claim:not([hidden])");
    }
    for (const readings of document.querySelectorAll(".table-readings")) {
      const { paper, label } = readings.dataset;
      readings.hidden = !shown.some((claim) => claim.paper === paper && claimQuery.isUnder(claim, label));
    }

    const scope = filters.place ? ` under ${filters.place}` : "";
    const nearest = lacking ? " None has every word, and these have the most." : "";
    status.textContent = shown.length
      ? `Showing ${shown.length} of ${CLAIMS.length} claims${scope && `, all${scope}`}.${nearest}`
      : `No claim${scope} matches. Try fewer words, or clear the filters.`;
    controls.widen.hidden = !filters.place;
    controls.widen.textContent = `Look beyond ${filters.place}`;
    controls.download.disabled = !shown.length;
  }

  function linkedElement() {
    try {
      return document.getElementById(decodeURIComponent(location.hash.slice(1)));
    } catch {
      return null; // a link that was cut off in the middle of an escape
    }
  }

  // Show what the address says. Where it says it indirectly, or contradicts itself, reword it.
  function followAddress() {
    // A link that is copied from a sentence may bring its punctuation along. No id ends in any.
    const bare = location.hash.replace(/(%[\da-f]{2}|[^a-z\d])+$/i, "");
    if (bare && bare !== location.hash) location.replace(bare);

    const filters = Object.fromEntries(new URLSearchParams(location.search));
    const target = linkedElement();
    const isGroup = target?.matches(".group");
    if (isGroup) {
      filters.paper = target.closest(".claim").dataset.paper;
      filters.place = target.dataset.label;
    }
    fillForm(filters);
    showClaims();
    if (target?.closest("[hidden]") && !isGroup) {
      // A link must show its claim, whatever the filters were.
      fillForm({});
      showClaims();
    }
    const isLost = location.hash.length > 1 && !target;
    if (isLost) status.textContent = `No claim has the link ${location.hash}. ${status.textContent}`;

    typed = "";
    history.replaceState(history.state, "", addressOf(filtersInForm(), isGroup ? "" : location.hash));
    readingPlace.restore(isGroup || isLost ? form : target);
  }

  // Each choice is a step for Back to undo. A text is one step, however many keys it took.
  function recordChoice({ isTyping = false } = {}) {
    const text = controls.text.value;
    const continues = isTyping && typed && text && (text.startsWith(typed) || typed.startsWith(text));
    typed = isTyping ? text : "";
    const address = addressOf(filtersInForm());
    if (continues) {
      history.replaceState(null, "", address);
    } else if (address.href !== location.href) {
      readingPlace.note();
      history.pushState(null, "", address);
    }
    showClaims();
    readingPlace.note();
  }

  async function download() {
    const claims = shown;
    try {
      if (!window.CLAIMS_CSV) await loadScript(CSV_SCRIPT);
    } catch {
      status.textContent = "The claims could not be loaded. Reload the page, and try again.";
      return;
    }
    const [header, lines] = window.CLAIMS_CSV;
    saveText("lifecore-claims.csv", header + claims.map(({ id }) => lines[id]).join(""));
  }

  // A permalink may name the book's public address, but following it should not leave this copy.
  function stayInThisCopy(event) {
    const link = event.target.closest("a.permalink");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    location.hash = link.hash;
  }

  function showReadings({ target: fold }) {
    const readings = fold.dataset.readings && document.getElementById(fold.dataset.readings);
    if (readings) fold.lastChild.replaceWith(readings.lastElementChild.cloneNode(true));
  }

  form.addEventListener("input", ({ target }) => recordChoice({ isTyping: target === controls.text }));
  form.addEventListener("submit", (event) => event.preventDefault());
  controls.text.addEventListener("change", () => (typed = ""));
  controls.clear.addEventListener("click", () => {
    fillForm({});
    recordChoice();
  });
  controls.widen.addEventListener("click", () => {
    controls.place.value = "";
    recordChoice();
    controls.text.focus({ preventScroll: true }); // the button has gone
  });
  controls.download.addEventListener("click", download);
  document.addEventListener("click", stayInThisCopy);
  document.addEventListener("toggle", showReadings, { capture: true });
  addEventListener("popstate", followAddress);
  // Some browsers empty the form of a page that they have kept in memory.
  addEventListener("pageshow", (event) => event.persisted && followAddress());
  form.hidden = false;
  followAddress();
})();
