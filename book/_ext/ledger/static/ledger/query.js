// Find the claims that a typed query means. The ledger's filter and the book's search share this.
// Stemmer and stopwords come from Sphinx's language_data.js.
const claimQuery = (() => {
  // Each kind of place, by the start of its label, with the words that people write for it.
  const KINDS = {
    eq: "eqs?|eqns?|equations?|formula",
    tab: "tab|tables?",
    fig: "figs?|figures?",
    sec: "sect?|sections?",
    prop: "prop|propositions?",
    rem: "remarks?",
  };
  const KIND = Object.entries(KINDS).map(([kind, names]) => `(?<${kind}>${names})`).join("|");
  const PLACE = new RegExp(
    String.raw`\b(?:${KIND})\.?\s*[(\[]?\s*(?<number>\d+(?:\.\d+)*[a-d]?)\b`,
  );
  const SPELLINGS = {
    α: "alpha", β: "beta", γ: "gamma", θ: "theta", λ: "lambda", μ: "mu", ν: "nu", "§": "section ",
  };
  const FILLERS = new Set([...stopwords, "al", "an", "et", "from", "paper"]);
  const stemmer = new Stemmer();
  const stems = new Map();

  function stem(word) {
    if (!stems.has(word)) stems.set(word, stemmer.stemWord(word));
    return stems.get(word);
  }

  // One spelling for what can be written in several ways.
  function plain(text) {
    return text
      .normalize("NFKD")
      .replace(/\p{Mark}/gu, "")
      .toLowerCase()
      .replace(/[α-ω§]/g, (sign) => SPELLINGS[sign] ?? sign)
      .replace(/['’]s\b/g, "")
      .replace(/[\p{Dash}]/gu, "-")
      .replace(/(?<=\p{L})-(?=\p{L})/gu, " ")
      .replace(/\s*([=<>])\s*/g, "$1");
  }

  function words(text) {
    const runs = text.match(/[\p{L}\d_.=<>\/-]+/gu) ?? [];
    return runs.map((run) => run.replace(/\.+$/, "")).filter((word) => /[\p{L}\d]/u.test(word));
  }

  const prepared = new WeakMap();

  function searchable(claim) {
    if (!prepared.has(claim)) {
      const text = plain([claim.name, claim.source, claim.outcome, claim.body].join(" "));
      const [kind, number = ""] = plain(claim.where.split(",")[0]).split(" ");
      const name = new Set(words(plain(claim.name)).map(stem));
      const all = [...words(text), ...words(text.replace(/[=<>]/g, " "))]; // "n=5", "n" and "5"
      const authors = words(plain(claim.source.split(",")[0]));
      prepared.set(claim, { kind, number, name, authors, text, words: new Set(all.map(stem)) });
    }
    return prepared.get(claim);
  }

  // "Section 2.5" covers Section 2.5.1, and "Fig. 1" covers Fig. 1a. "Eq. 2.1" is not Eq. 2.10.
  function isAt(claim, { number, ...kinds }) {
    const own = searchable(claim);
    const kind = Object.keys(kinds).find((name) => kinds[name]);
    const path = (digits) => `${digits.replace(/[a-d]$/, ".$&")}.`;
    return own.kind.startsWith(kind) && path(own.number).startsWith(path(number));
  }

  // A word is matched whole if any claim has it whole, so "mode" is not "model", nor n=5 n=50.
  function testFor(word) {
    const whole = (own) => own.words.has(stem(word));
    return CLAIMS.map(searchable).some(whole) ? whole : (own) => own.text.includes(word);
  }

  // Those of the claims that have the most of the query's words, and how many words they lack.
  // A place such as "Eq. 2.9" must match, and an author's name chooses the paper. With no place,
  // at least half of the words must match.
  function matching(claims, query) {
    const text = plain(query);
    const place = text.match(PLACE)?.groups;
    const asked = words(text.replace(PLACE, " ")).filter((word) => !FILLERS.has(word));
    const tests = asked.map(testFor);
    // Where a word narrows a place down, or is a number, a claim that has it in its label is meant.
    const naming = asked.filter((word) => place || /\d$/.test(word)).map(stem);
    const score = (claim) => tests.filter((test) => test(searchable(claim))).length;
    const inLabel = (claim) => naming.filter((word) => searchable(claim).name.has(word)).length;
    const byAuthor = (claim) => Number(asked.some((word) => searchable(claim).authors.includes(word)));

    const atPlace = place ? claims.filter((claim) => isAt(claim, place)) : claims;
    const best = highest(highest(atPlace, byAuthor), score);
    const lacking = asked.length - (best.length && score(best[0]));
    return { found: place || 2 * lacking <= asked.length ? highest(best, inLabel) : [], lacking };
  }

  function highest(claims, score) {
    const scores = claims.map(score);
    const top = Math.max(...scores);
    return claims.filter((claim, index) => scores[index] === top);
  }

  return {
    matching,
    // "Table 1" covers "Table 1, n=10, bias", but not "Table 10".
    isUnder: (claim, label) => claim.where === label || claim.where.startsWith(`${label},`),
  };
})();
