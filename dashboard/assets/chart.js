// Draws a Plotly figure, and keeps the planner's zoom when a new one arrives.

// By chart: the range zoomed to, which holds until the figure's `revision` changes. It outlives a change of view.
const zooms = new Map();
const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: false,
  showAxisRangeEntryBoxes: false,
};

// The page's head began to load it.
const plotlyLoaded = new Promise((resolve) => {
  if (window.Plotly) resolve();
  else document.getElementById("plotly").addEventListener("load", resolve);
});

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

// Plotly leaves the zeros off the end of a time: "2027-01-04 06" is six o'clock.
function epochOf(time) {
  const [year, month, day = 1, ...clock] = time.split(/[- :]/).map(Number);
  return Date.UTC(year, month - 1, day, ...clock) / 1000;
}

// Writes on each bar the first of its captions that it has room for.
function fitCaptions({ data, layout }) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${layout.font.size}px ${layout.font.family}`;
  for (const trace of data.filter(({ name }) => name === "captions")) {
    const [start, end] = layout.xaxis.range.map(epochOf);
    const pixelsPerSecond = (layout.width - layout.margin.l - layout.margin.r) / (end - start);
    const { choices, seconds } = trace.meta;
    const fits = (i) => (text) => ruler.measureText(text).width + 3 < seconds[i] * pixelsPerSecond;
    trace.text = choices.map((texts, i) => texts.find(fits(i)));
    // Left out, not left empty: Plotly never writes again on a point whose text was once empty.
    const written = trace.text.map(Boolean);
    for (const key of ["x", "y", "text"]) trace[key] = trace[key].filter((_, i) => written[i]);
    delete trace.meta;
  }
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
  fitCaptions(figure);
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
  box.on("plotly_click", ({ points: [point] }) => {
    if (point.customdata !== undefined) box.component.setTriggerValue("pick", point.customdata);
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
  await plotlyLoaded;
  await draw(box);
  return () => {
    box.sizes.disconnect();
    Plotly.purge(box);
  };
}
