// Streamlit takes a half-typed date or time for none at all, which would mean "now". So the form is held back.

const FORM = ".st-key-card-form";
const parts = (field) => [...field.querySelectorAll("[role=spinbutton]")];
const typed = (field) => parts(field).filter((part) => !part.dataset.placeholder).length;

document.addEventListener("keyup", ({ target, key }) => {
  const field = key !== "Tab" && target.matches?.(`${FORM} span[role=spinbutton]`) && target.closest(".stElementContainer");
  if (!field) return;
  field.toggleAttribute("data-half-typed", typed(field) > 0 && typed(field) < parts(field).length);
  field.closest(FORM).removeAttribute("data-held-back");
});

document.addEventListener("click", (event) => {
  const form = event.target.closest(".st-key-form_buttons button:not([kind=tertiary])")?.closest(FORM);
  const unfinished = [...(form?.querySelectorAll("[data-half-typed]") ?? [])].filter((field) => typed(field) < parts(field).length);
  form?.toggleAttribute("data-held-back", unfinished.length > 0);
  if (!unfinished.length) return;
  event.stopPropagation();
  // One that Streamlit has emptied may stay so, now that the planner knows.
  for (const field of unfinished) field.toggleAttribute("data-half-typed", typed(field) > 0);
  parts(unfinished[0]).find((part) => part.dataset.placeholder).focus();
}, true);
