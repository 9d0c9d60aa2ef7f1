// The filters. Without this script they stay hidden, and the page shows everything.
(() => {
  const form = document.getElementById("filters");
  if (!form) return;
  const cards = [...document.querySelectorAll("article")];
  const groups = [...document.querySelectorAll(".group")];
  const startsOpen = new Set(groups.filter((group) => group.open));
  // Opening every list of a large report would take seconds.
  const MOST_CARDS_OPENED = 200;

  function matches(card, wanted) {
    if (wanted.severity && card.className !== wanted.severity) return false;
    if (wanted.rule && card.dataset.rule !== wanted.rule) return false;
    if (wanted.api && !card.dataset.apis.split(" ").includes(wanted.api)) return false;
    const text = wanted.words.length ? card.textContent.toLowerCase() : "";
    return wanted.words.every((word) => text.includes(word));
  }

  function apply() {
    const wanted = Object.fromEntries(new FormData(form));
    wanted.words = wanted.search.toLowerCase().split(/\s+/).filter(Boolean);
    const isFiltered = Boolean(wanted.severity || wanted.rule || wanted.api || wanted.words.length);
    let shown = 0;
    for (const card of cards) {
      card.hidden = !matches(card, wanted);
      if (!card.hidden) shown += 1;
    }
    for (const group of groups) {
      group.hidden = isFiltered && !group.querySelector("article:not([hidden])");
      if (group.tagName === "DETAILS") {
        group.open = startsOpen.has(group) || (isFiltered && shown <= MOST_CARDS_OPENED);
      }
    }
    form.elements.shown.value = isFiltered ? `${shown} of ${cards.length} shown` : "";
  }

  // A link must lead somewhere, even to what a filter hides or a closed list holds.
  function revealTarget() {
    const target = document.getElementById(location.hash.slice(1));
    if (!target) return;
    if (target.closest("[hidden]")) {
      form.reset();
      apply();
    }
    const list = target.closest("details");
    if (list) list.open = true;
    target.scrollIntoView();
  }

  form.hidden = false;
  form.addEventListener("input", apply);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.querySelector("button").addEventListener("click", () => {
    form.reset();
    apply();
  });
  addEventListener("hashchange", revealTarget);
  revealTarget();
})();
