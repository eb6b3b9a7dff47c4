// Shows whether Retakt is alive, and has the page rebuilt only when the site's token has changed.

const BEAT_MS = 400;
const HIDDEN_BEAT_MS = 5000;
// A rebuild that was asked for and never came, as after a lost connection, is asked for again.
const PATIENCE_MS = 10000;
const MISSES_BEFORE_ALARM = 3;

function write(state, headline, detail) {
  for (const line of document.querySelectorAll(".status-line")) {
    if (line.dataset.state !== state) line.dataset.state = state;
    [headline, detail].forEach((text, i) => {
      if (line.children[i].textContent !== text) line.children[i].textContent = text;
    });
  }
}

async function beat(box) {
  const { data, setTriggerValue } = box.component;
  try {
    const answer = await fetch(data.address, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) });
    if (answer.status === 401) return location.reload();
    const status = await answer.json();
    box.misses = 0;
    write(status.state, status.headline, status.detail);
    const shown = box.component.data.token;
    const waiting = box.asked?.from === shown && performance.now() - box.asked.at < PATIENCE_MS;
    if (status.token !== shown && !waiting && !document.hidden) {
      box.asked = { from: shown, at: performance.now() };
      setTriggerValue("change", status.token);
    }
  } catch {
    box.asked = null;
    if (++box.misses >= MISSES_BEFORE_ALARM) write("lost", data.stopped, "");
  }
  const lost = box.misses >= MISSES_BEFORE_ALARM;
  if (lost !== "lost" in document.body.dataset) {
    if (lost) document.body.dataset.lost = data.advice;
    else delete document.body.dataset.lost;
  }
}

export default function (component) {
  let box = component.parentElement.querySelector(".heartbeat");
  if (!box) {
    box = component.parentElement.appendChild(document.createElement("div"));
    Object.assign(box, { className: "heartbeat", misses: 0, component });
    (async () => {
      let last = -Infinity;
      while (box.isConnected) {
        if (!document.hidden || performance.now() - last > HIDDEN_BEAT_MS) {
          last = performance.now();
          await beat(box);
        }
        await new Promise((resolve) => setTimeout(resolve, BEAT_MS));
      }
    })();
  }
  box.component = component;
}
