// Put the ledger's claims among the book's search results. Sphinx drops numbers, as in "Eq. 2.9".
(() => {
  const MOST_PLACES = 6; // more than this become one result, so that the pages stay in sight
  const placeOf = (claim) => claim.where.split(",")[0];
  const filtered = (filters) => `ledger.html?${new URLSearchParams(filters)}`;

  function verdicts(claims) {
    const counts = new Map();
    for (const { outcome } of claims) counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
    const parts = [...counts].map(([outcome, count]) => `${outcome} (${count})`);
    return `The ledger's verdicts: ${parts.join("; ")}.`;
  }

  // The result for claims that share a paper and a place, such as the cells of a table.
  function resultFor(claims, query) {
    const [first] = claims;
    const place = placeOf(first);
    const atPlace = CLAIMS.filter((claim) => claim.paper === first.paper && placeOf(claim) === place);
    const single = claims.length === 1 ? first : claims.find((claim) => claim.where === place);
    const result = {
      title: `${first.source}: ${single?.label ?? place}`,
      summary: single ? `The ledger's verdict: ${single.outcome}.` : verdicts(claims),
    };
    if (single) return { ...result, address: `ledger.html#${single.id}` };
    if (claims.length < atPlace.length) {
      return { ...result, address: filtered({ paper: first.paper, place, text: query }) };
    }
    const id = `${first.paper} ${place}`.toLowerCase().replace(/\.? /g, "-");
    return { ...result, address: `ledger.html#${id}` };
  }

  function resultsFor(found, query) {
    const places = new Map();
    for (const claim of found) {
      const key = `${claim.paper} ${placeOf(claim)}`;
      places.set(key, [...(places.get(key) ?? []), claim]);
    }
    if (places.size <= MOST_PLACES) return [...places.values()].map((claims) => resultFor(claims, query));
    const title = `${found.length} claims in the ledger`;
    return [{ title, address: filtered({ text: query }), summary: verdicts(found) }];
  }

  bookSearch.addSource((query) => {
    const { found, lacking } = claimQuery.matching(CLAIMS, query);
    if (found.length === CLAIMS.length) return [];
    return resultsFor(found, query).map((result) => ({ ...result, lacking }));
  });
})();
