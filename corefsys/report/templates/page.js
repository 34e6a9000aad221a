// Text from files reaches the page only through the templates. This script moves classes and sets textContent.
for (const root of document.querySelectorAll(".corefsys")) {
  // A notebook runs the script once for each drawing.
  if (root.isWired) continue;
  root.isWired = true;

  const all = (selector, within = root) => [...within.querySelectorAll(selector)];
  const one = (selector) => root.querySelector(selector);
  const sheets = all(".sheet"), lists = all(".entities"), chooser = one("select"), singletons = one("[name=singletons]");
  let at = 0, entity = null, stops = [], stop = -1;

  const button = (label) => lists[at].querySelector(`[data-entity="${label}"]`);
  const pieces = (ids) => all(".m", sheets[at]).filter((piece) => ids.has(piece.dataset.m));

  function clear() {
    for (const piece of all(".lit, .near, .current", sheets[at])) piece.classList.remove("lit", "near", "current");
    for (const item of all("aside [aria-pressed=true]")) item.setAttribute("aria-pressed", false);
    one("[aria-current]")?.removeAttribute("aria-current");
    sheets[at].classList.remove("dimmed");
    [entity, stops, stop] = [null, [], -1];
    describe();
  }

  function describe() {
    const place = stop < 0 ? `${stops.length} mention${stops.length === 1 ? "" : "s"}` : `mention ${stop + 1} of ${stops.length}`;
    const idle = "Click a mention or an entity to light it up";
    one(".state").textContent = !stops.length ? idle : entity ? `Entity ${entity}: ${place}` : place;
    one(".steps").hidden = !stops.length;
  }

  function light(lit) {
    for (const piece of lit) piece.classList.add("lit");
    sheets[at].classList.add("dimmed");
    stops = lit.filter((piece) => !piece.classList.contains("resumed"));
  }

  function select(label) {
    clear();
    entity = label;
    const lit = all(`[data-e="${label}"]`, sheets[at]), own = new Set(lit.map((piece) => piece.dataset.m));
    light(lit);
    const partners = new Set(lit.map((piece) => piece.dataset.partner));
    for (const piece of all(".m", sheets[at])) {
      if (partners.has(piece.dataset.m) || own.has(piece.dataset.partner)) piece.classList.add("near");
    }
    button(label).setAttribute("aria-pressed", true);
  }

  function goTo(index, scroll = true) {
    stops[stop]?.classList.remove("current");
    stop = (index + stops.length) % stops.length;
    const piece = stops[stop];
    piece.classList.add("current");
    describe();
    if (!scroll) return;
    // A block that was never on the screen has only a guessed height, so lay out those around the target first.
    const block = piece.closest(".block");
    for (const near of [block.previousElementSibling, block, block.nextElementSibling]) {
      if (near) near.style.contentVisibility = "visible";
    }
    const box = piece.getBoundingClientRect();
    if (root.matches(".in-notebook")) piece.scrollIntoView({ block: "nearest" });
    else if (box.top < 90 || box.bottom > innerHeight - 20) piece.scrollIntoView({ block: "center" });
  }

  function turnTo(index) {
    clear();
    sheets[at].hidden = lists[at].hidden = true;
    at = (index + sheets.length) % sheets.length;
    sheets[at].hidden = lists[at].hidden = false;
    if (chooser) chooser.selectedIndex = at;
  }

  function open(index) {
    turnTo(index);
    const above = one(".reader").getBoundingClientRect().top - one(".tools").offsetHeight;
    if (above < 0) scrollBy(0, above);
  }

  function showExamples(kind) {
    for (const count of all("[data-kind]")) count.setAttribute("aria-pressed", count.dataset.kind === kind);
    for (const list of all(".examples")) list.hidden = list.dataset.examples !== kind;
    one(".entity-lists").hidden = Boolean(kind);
    one("aside").scrollTop = 0;
  }

  function showExample(item) {
    turnTo(Number(item.closest("[data-sheet]").dataset.sheet));
    item.setAttribute("aria-current", true);
    light(pieces(new Set(item.dataset.show.split(" "))));
    const line = all(".block .line", sheets[at])[item.dataset.row - 1];
    goTo(Math.max(0, stops.findIndex((piece) => line.contains(piece))));
  }

  // A hidden singleton lets a click through to the mention around it.
  const mentionAt = (target) => target.closest(singletons.checked ? ".m" : ".m:is(:not(.lone), .lit, .near, .wrong)");

  function clickText(target) {
    const piece = mentionAt(target);
    if (!piece || (piece.dataset.e === entity && piece.dataset.m === stops[stop]?.dataset.m)) return clear();
    select(piece.dataset.e);
    goTo(stops.findIndex((other) => other.dataset.m === piece.dataset.m), false);
    const item = button(entity).parentElement, aside = one("aside");
    const offset = item.getBoundingClientRect().top - aside.getBoundingClientRect().top;
    if (item.offsetParent && (offset < 0 || offset > aside.clientHeight - 40)) aside.scrollTop += offset - 40;
  }

  function press(control) {
    const data = control.dataset;
    if (data.entity === entity || "clear" in data) clear();
    else if (data.entity) select(data.entity), goTo(0);
    else if (data.step) goTo(stop + Number(data.step));
    else if (data.turn) open(at + Number(data.turn));
    else if (data.show) showExample(control);
    else if (data.kind && control.getAttribute("aria-pressed") === "false") {
      showExamples(data.kind);
      // The list is far from the counts in the order of tabbing.
      one(".examples:not([hidden]) li button").focus({ preventScroll: true });
    } else showExamples(null);
  }

  function explain(piece) {
    const data = piece.dataset, head = sheets[at].querySelector(`[data-heads~="${data.m}"]`);
    const item = button(data.e);
    piece.title = [
      `${data.e}: ${item.querySelector("bdi").textContent} (${item.querySelector("small").textContent.trim()})`,
      head && `head: ${head.textContent}`,
      data.p && `probability: ${data.p}`,
      data.error,
      "unscored" in data && "not scored",
    ].filter(Boolean).join("\n");
  }

  root.addEventListener("click", ({ target }) => {
    if (target.closest("button")) press(target.closest("button"));
    // Dragging to copy text is no click.
    else if (target.closest(".sheets") && getSelection().isCollapsed) clickText(target);
  });
  root.addEventListener("mouseover", ({ target }) => {
    const piece = mentionAt(target);
    if (piece && !piece.title) explain(piece);
  });
  (root.matches(".whole-page") ? document : root).addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === chooser) return;
    if (event.key === "Escape") clear();
    else if (stops.length && (event.key === "n" || event.key === "p")) goTo(stop + (event.key === "n" ? 1 : -1));
  });
  const showSingletons = () => root.classList.toggle("no-singletons", !singletons.checked);
  singletons.addEventListener("change", showSingletons);
  chooser?.addEventListener("change", () => open(chooser.selectedIndex));
  showSingletons();
  turnTo(0);
}
