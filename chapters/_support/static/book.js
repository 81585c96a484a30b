// An equation that is a little too wide shrinks to fit. On a phone that would make it unreadable,
// so it scrolls instead, like a table or a figure: with a cue, and within reach of the keyboard.
function fit() {
  const least = matchMedia("print").matches || innerWidth > 700 ? 0.6 : 0.8;
  for (const box of document.querySelectorAll("article div.math > mjx-container")) {
    box.style.zoom = "";
    if (box.scrollWidth > box.clientWidth + 1) {
      box.style.zoom = Math.max(least, (0.98 * box.clientWidth) / box.scrollWidth);
    }
  }
  for (const box of document.querySelectorAll("article :is(div.math > mjx-container, .scroller)")) {
    const scrolls = box.scrollWidth > box.clientWidth + 1;
    const holder = box.matches(".scroller") ? box : box.parentElement;
    const cue = holder.nextElementSibling?.matches(".scroll-cue") && holder.nextElementSibling;
    if (scrolls) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
    if (scrolls && !cue) {
      holder.insertAdjacentHTML("afterend", '<div class="scroll-cue">Scroll sideways for the rest →</div>');
    } else if (cue && !scrolls) cue.remove();
  }
}
addEventListener("load", () => {
  Promise.all([window.MathJax?.startup?.promise, document.fonts.ready]).then(() => {
    fit();
    // Sphinx marks the words searched for only where its search is not loaded, and this theme loads it.
    if (location.search.includes("highlight=")) SphinxHighlight.highlightSearchWords();
  });
});
addEventListener("resize", fit);
document.addEventListener("toggle", fit, true);

// A typed answer may have a decimal comma, thousands separators, or its unit after it.
function readings(text) {
  const digits = text.replace(/[−–]/g, "-").replace(/\s/g, "").match(/^\p{L}*([-+]?[\d.,]+)[^\d]*$/u)?.[1] ?? "";
  const grouped = /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits);
  const both = [digits.replace(",", "."), ...(grouped ? [digits.replaceAll(",", "")] : [])];
  return digits ? both.map(Number).filter(Number.isFinite) : [];
}

function verdict(values, target, slack) {
  const near = (factor) =>
    values.some((value) => Math.abs(value * factor - target) <= slack * Math.max(1, factor));
  if (!values.length) return "Type one number.";
  if (near(1)) return "✓ Correct.";
  if (near(-1)) return "✗ Not yet: the size is right. Check the sign.";
  const scaled = (factor) => values.some((value) => Math.abs((value * factor) / target - 1) < 0.02);
  if ([100, 0.01, 1e4, 1e-4].some(scaled)) {
    return "✗ Not yet: check the unit. Is it a decimal, a percentage or basis points?";
  }
  return "✗ Not yet. Open the hint, and keep full precision until the last step.";
}

for (const form of document.querySelectorAll("form.answer-check")) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const reply = form.querySelector("output");
    reply.value = verdict(readings(form.querySelector("input").value), ...JSON.parse(atob(form.dataset.key)));
    reply.className = reply.value.startsWith("✓") ? "right" : "wrong";
  });
}

// Paper shows every derivation and solution, and no folded code.
let opened = [];
addEventListener("beforeprint", () => {
  opened = [...document.querySelectorAll("article details:not(.hide, [open])")];
  for (const fold of opened) fold.open = true;
  fit();
});
addEventListener("afterprint", () => {
  for (const fold of opened) fold.open = false;
});

// Docutils puts the bibliography in a list, but gives its entries a role that lists do not allow.
for (const entry of document.querySelectorAll(".citation-list > *")) entry.role = "listitem";
