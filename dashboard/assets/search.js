// Finds an area by any name that the library takes for it. See `search_words` in phasewatch/core/names.py.

// As `spelling` and `county_spelling` do in the library.
function spelt(text) {
  const words = String(text ?? "").normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ß", "ss");
  const kept = words.replace(/\b(the|of|county|parish|borough)\b/g, "").replace(/^saint(e?) /, "st$1");
  return kept.replace(/[^\p{L}\p{N}]/gu, "");
}

// 2 for a whole name or code, 1 for a part of one, and else 0.
function fit(typed, label, words = "") {
  const names = [spelt(label), ...words.split(" ")];
  return names.includes(typed) ? 2 : Number(names.some((name) => name.includes(typed)));
}

// An option that `isWithin` another is offered only to a search.
(window.dashMantineFunctions ??= {}).byAnyName = ({ options, search, limit }) => {
  const typed = spelt(search);
  if (!typed) return options.filter((one) => search || !one.isWithin).filter((one) => one.label.includes(search)).slice(0, limit);
  const fits = options.map((one) => [fit(typed, one.label, one.words), one]).filter(([score]) => score);
  return fits.sort(([one], [other]) => other - one).slice(0, limit).map(([, one]) => one);
};

(window.dashAgGridFunctions ??= {}).holdsArea = ({ data, filterText }) => {
  const typed = spelt(filterText);
  return typed ? fit(typed, data.area, data.words) > 0 : data.area.toLowerCase().includes(filterText);
};
