// Carries what is picked on the page to the server: a click on anything with `data-pick`, or a call of `pick`.

const waiting = [];
let deliver = null;
let sent = [];
let count = 0;

// Picks that the server has not yet answered go along again, since Streamlit keeps only the last of a quick series.
export function pick(...words) {
  waiting.push([(count = Math.max(count + 1, Date.now())), ...words]);
  if (deliver) deliver((sent = [...sent, ...waiting.splice(0)]));
}

export function connect(send, answered) {
  deliver = send;
  sent = sent.filter(([number]) => number > answered);
  if (waiting.length) deliver((sent = [...sent, ...waiting.splice(0)]));
}

document.addEventListener("click", ({ target, detail }) => {
  const picked = target.closest("[data-pick]");
  for (const menu of document.querySelectorAll("details.menu[open]")) if (picked || !menu.contains(target)) menu.open = false;
  if (picked && detail < 2 && (!picked.dataset.confirm || confirm(picked.dataset.confirm))) pick(...JSON.parse(picked.dataset.pick));
});

document.addEventListener("keydown", ({ key }) => {
  if (key === "Escape") for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = false;
});
