// Keeps the station up to date, unless somebody is in the middle of a report.

const BEAT_MS = 3000, AFTER_A_REPORT_MS = 400;
const PATIENCE_MS = 60000; // for a count that was typed and never saved
let touched = -Infinity;
let shown = document.querySelector("main").outerHTML;

document.addEventListener("click", ({ target }) => {
  if (!target.dataset.step) return;
  const field = target.parentElement.querySelector("input");
  field.value = Math.max(0, (Number(field.value.replace(/[.,](?=\d{3}$)/, "").replace(",", ".")) || 0) + Number(target.dataset.step));
  touched = performance.now();
});
for (const sign of ["input", "focusin"]) document.addEventListener(sign, ({ target }) => target.matches("input") && (touched = performance.now()));
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (document.body.dataset.sending || (question && !confirm(question))) return event.preventDefault();
  document.body.dataset.sending = "yes";
});
addEventListener("pageshow", () => delete document.body.dataset.sending);

const isBusy = () => performance.now() - touched < PATIENCE_MS || document.querySelector("details[open], button:active") || document.body.dataset.sending;

for (;;) {
  await new Promise((resolve) => setTimeout(resolve, document.querySelector(".receipt .info") ? AFTER_A_REPORT_MS : BEAT_MS));
  try {
    const answer = await fetch(location.href, { signal: AbortSignal.timeout(10000) });
    if (answer.status === 401) location.replace(location.pathname);
    const fresh = new DOMParser().parseFromString(await answer.text(), "text/html").querySelector("main");
    if (fresh.outerHTML !== shown && !isBusy()) {
      shown = fresh.outerHTML;
      document.querySelector("main").replaceWith(fresh);
    }
    delete document.body.dataset.lost;
  } catch {
    document.body.dataset.lost = document.querySelector("main").dataset.lost;
  }
}
