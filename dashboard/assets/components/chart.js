// Draws a Plotly figure, and keeps the planner's zoom when a new one arrives.

// By chart: the range zoomed to, which holds until the figure's `revision` changes. It outlives a change of view.
const zooms = new Map();
const CONFIG = {
  locale: "ours",
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: false,
  showAxisRangeEntryBoxes: false,
};

// Only the views that have a chart load it.
function loadPlotly(src) {
  return (window.plotlyLoaded ??= new Promise((onload) => document.head.append(Object.assign(document.createElement("script"), { src, onload }))));
}

// Replaces each colour named like "--ink" by its value in the present theme.
function applyTheme(figure, box) {
  const probe = box.appendChild(document.createElement("i"));
  const known = {};
  const lookUp = (name) => {
    probe.style.color = `var(${name})`;
    return getComputedStyle(probe).color;
  };
  const visit = (node) => {
    for (const [key, value] of Object.entries(node)) {
      if (key.endsWith("color") && String(value).startsWith("--")) node[key] = known[value] ??= lookUp(value);
      else if (value && typeof value === "object" && !(Array.isArray(value) && typeof value[0] !== "object")) visit(value);
    }
  };
  visit(figure);
  probe.remove();
}

async function draw(box) {
  if (box.held || !box.clientWidth) return;
  const { data } = box.component;
  const style = getComputedStyle(box);
  const wanted = [data.figure, data.revision, style.colorScheme, style.fontSize, box.clientWidth, box.clientHeight];
  if (wanted.some((part, i) => part !== box.drawn?.[i])) {
    box.drawn = wanted;
    box.painted = paint(box, data, style);
  }
  await box.painted;
  box.dataset.drawn = data.version;
}

async function paint(box, data, style) {
  const figure = JSON.parse(data.figure);
  applyTheme(figure, box);
  const zoom = zooms.get(data.name);
  if (zoom?.revision === data.revision) figure.layout.xaxis.range = [...zoom.range];
  Object.assign(figure.layout.font, { family: style.fontFamily, size: parseFloat(style.fontSize) });
  for (const side of "lrtb") figure.layout.margin[side] *= figure.layout.font.size; // given in ems
  Object.assign(figure.layout, { width: box.clientWidth, height: box.clientHeight });
  Plotly.register({ moduleType: "locale", name: "ours", dictionary: {}, format: data.names });
  await Plotly.react(box, figure.data, figure.layout, CONFIG);
  if (!box.listening) listen(box);
}

function listen(box) {
  box.listening = true;
  const zoomTo = (range) => {
    const { data, setTriggerValue } = box.component;
    if (range) zooms.set(data.name, { revision: data.revision, range });
    else zooms.delete(data.name);
    setTriggerValue("zoom", range ?? []);
  };
  box.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((key) => /^xaxis\.range/.test(key))) zoomTo([...box.layout.xaxis.range]);
  });
  box.on("plotly_doubleclick", () => {
    zoomTo(null);
    box.drawn = null;
    draw(box);
  });
  // A new figure in the middle of a drag would end the drag.
  box.addEventListener("pointerdown", () => {
    box.held = true;
    const release = () => setTimeout(() => ((box.held = false), draw(box)), 100);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, release, { once: true });
  }, true);
}

export default async function (component) {
  const { parentElement, data } = component;
  let box = parentElement.querySelector(".chart");
  if (!box) {
    box = parentElement.appendChild(document.createElement("div"));
    box.className = `chart chart-${data.name}`;
    box.sizes = new ResizeObserver(() => window.Plotly && draw(box));
    box.sizes.observe(box);
  }
  box.component = component;
  box.style.height = data.height;
  await loadPlotly(data.plotly);
  await draw(box);
  return () => {
    box.sizes.disconnect();
    Plotly.purge(box);
  };
}
