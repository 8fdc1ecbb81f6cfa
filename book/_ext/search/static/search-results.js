// Show the results of Sphinx's search, with excerpts from the passages that the build wrote.
const bookSearch = (() => {
  const FOLDER = new URL("passages/", document.currentScript.src);
  const EXCERPT_LENGTH = 240; // characters
  const LEAD_IN = 80; // characters before the first word that was found
  const SCORE = 4; // the place of the score in one of Sphinx's results
  const pagesWithAll = Search.performTermsSearch;
  const passages = {};
  const requests = {};
  const sources = [];

  async function passagesOf(page) {
    requests[page] ??= loadScript(new URL(`${page}.js`, FOLDER)).catch(() => {});
    await requests[page];
    return passages[page] ?? [];
  }

  // Where each stem first starts a word of the text, for those that do.
  function positions(text, stems) {
    const lower = text.toLowerCase();
    // Stemming turns a final y into i, as in "densiti".
    const starts = stems.map((stem) => new RegExp(`(?<!\\p{L})${stem.replace(/(?<=..)i$/, "")}`, "u"));
    return starts.map((start) => lower.search(start)).filter((position) => position >= 0);
  }

  function bestPassage(candidates, stems) {
    const scores = candidates.map(({ text }) => positions(text, stems).length);
    const best = Math.max(...scores);
    return { ...candidates[scores.indexOf(best)], isHit: best > 0 };
  }

  function excerpt(text, stems) {
    if (text.length <= EXCERPT_LENGTH) return text;
    const [hit = 0] = positions(text, stems);
    const start = hit > LEAD_IN ? text.lastIndexOf(" ", hit - LEAD_IN) + 1 : 0;
    const end = text.indexOf(" ", start + EXCERPT_LENGTH);
    const before = start > 0 ? "… " : "";
    return end < 0 ? before + text.slice(start) : `${before}${text.slice(start, end)} …`;
  }

  // One of Sphinx's results, as {title, address, summary}.
  async function describe([page, title, anchor, description], stems) {
    const plainTitle = new DOMParser().parseFromString(title, "text/html").body.textContent;
    const result = { title: plainTitle, address: `${page}.html${anchor}`, summary: description };
    if (description) return result;

    const all = await passagesOf(page);
    const candidates = anchor ? all.filter(({ section }) => `#${section}` === anchor) : all;
    const { section, text = "", isHit } = bestPassage(candidates, stems);
    if (isHit && !anchor) result.address += `#${section}`;
    return { ...result, summary: excerpt(text, stems) };
  }

  function listItem({ title, address, summary }) {
    const link = Object.assign(document.createElement("a"), { href: address, textContent: title });
    const context = Object.assign(document.createElement("p"), { textContent: summary });
    context.className = "context";
    const item = document.createElement("li");
    item.append(link, context);
    return item;
  }

  // Sphinx wants every word on a page. Here the pages with the most words count, if they have half.
  function bestPages(stems, excluded) {
    const pages = new Map();
    for (const stem of stems) {
      for (const result of pagesWithAll(new Set([stem]), excluded)) {
        pages.set(result[0], [...(pages.get(result[0]) ?? []), result]);
      }
    }
    const most = Math.max(stems.size / 2, ...[...pages.values()].map((hits) => hits.length));
    return [...pages.values()]
      .filter((hits) => hits.length === most)
      .map((hits) => hits.reduce((best, hit) => (hit[SCORE] > best[SCORE] ? hit : best)))
      .map((hit) => Object.assign(hit, { lacking: stems.size - most }));
  }

  async function search(query) {
    // Sphinx looks words up in plain objects, where "constructor" would find what every object has.
    const bare = Object.create(null, { hasOwnProperty: { value: Object.prototype.hasOwnProperty } });
    for (const table of ["terms", "titleterms"]) Object.setPrototypeOf(Search._index[table], bare);

    const parsed = Search._parseQuery(query.replace(/['’]s\b/g, ""));
    const [, stems, , words] = parsed;
    const pages = Search._performSearch(...parsed).reverse(); // Sphinx has the best one last
    const results = [
      ...sources.flatMap((source) => source(query)),
      ...(await Promise.all(
        pages.map(async (page) => ({ ...(await describe(page, [...stems])), lacking: page.lacking ?? 0 })),
      )),
    ].sort((one, other) => one.lacking - other.lacking);
    for (const item of results.map(listItem)) {
      for (const word of words) _highlightText(item.lastChild, word, "highlighted");
      Search.output.append(item);
    }
    Search.stopPulse();
    Search.title.textContent = "Search results";
    const nearest = results[0]?.lacking ? " None has every word, and these have the most." : "";
    Search.status.textContent = results.length
      ? `Found ${results.length} ${results.length === 1 ? "result" : "results"}.${nearest}`
      : "Nothing matches. Check the spelling, or try fewer words.";
  }

  Search.query = search;
  Search.performTermsSearch = bestPages;
  return {
    // A source turns a query into results, which come before the pages that match no better.
    addSource: (source) => sources.push(source),
    receive(page, found) {
      passages[page] = found;
    },
  };
})();
