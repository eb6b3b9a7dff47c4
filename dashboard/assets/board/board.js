// The planning board. It holds the whole plan, so that panning and zooming never wait for the server.

import { pick } from "../picks.js";
import { listenToKeys, listenToPointer } from "./hands.js";
import { Brush, paint } from "./paint.js";
import { Plan, within } from "./plan.js";
import { View } from "./view.js";

const KEPT = "retakt-board";
const MOST_IN_KEY = 9; // more share their colours
const element = (name, properties = {}, ...children) => {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
};

class Board {
  view = new View();
  state = {};
  following = true;
  wanted = "";

  constructor(plan) {
    this.root = element("div", { className: "board", innerHTML: plan.frame, board: this });
    [this.canvas, this.scroller, this.tip] = ["canvas", ".scroller", ".tip"].map((part) => this.root.querySelector(part));
    const address = Object.fromEntries(new URLSearchParams(location.search));
    const { rows, span, colour, fold } = { rows: "By machine", span: "Auto", colour: "product", fold: plan.foldsAtFirst, ...JSON.parse(localStorage.getItem(KEPT)), ...address };
    this.choices = { rows, span, colour, fold: fold && fold !== "no" };
    listenToPointer(this);
    listenToKeys(this);
    this.listenToControls();
    this.scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.fit()).observe(this.root);
    addEventListener("resize", () => this.fit());
    document.fonts.addEventListener("loadingdone", () => this.restyle());
    setInterval(() => this.root.isConnected && getComputedStyle(this.root).colorScheme !== this.scheme && this.restyle(), 500);
  }

  get now() { return this.state.now; }

  // A new plan in the middle of a drag would take the bar out of the planner's hand.
  update(data, state) {
    if (this.held) return (this.waiting = [data, state]);
    const before = this.state;
    this.state = state;
    if (data !== this.data) {
      const proposed = this.dragged && this.ghost;
      [this.data, this.plan] = [data, new Plan(data)];
      this.focus = this.focus && this.plan.operation(this.focus.order.name, this.focus.step);
      this.lay();
      this.dragged = proposed ? this.focus : null;
      this.ghost = this.dragged && { op: this.dragged, row: this.view.rows.find(({ name }) => name === proposed.row.name), start: proposed.start };
    }
    if (state.chosen !== before.chosen || state.step !== before.step) {
      const clicked = this.chosenName === state.chosen;
      this.chosenName = state.chosen;
      if (!clicked) this.showOrder(this.plan.byName.get(state.chosen), state.step);
    }
    const { move } = state, op = move && this.plan.operation(move.order, move.step);
    if (!this.dragged && (op || before.move)) this.ghost = op && { op, row: op.row.order ? op.row : this.view.rows.find(({ name }) => name === move.machine), start: move.start, end: move.end };
    if (move?.said && move.said !== before.move?.said) this.say(move.said);
    this.root.querySelector("[data-do=undo]").hidden = !state.mayUndo;
    this.writeKey();
    this.fit();
  }

  letGo() {
    const { waiting } = this;
    this.held = this.waiting = null;
    if (waiting) this.update(...waiting);
  }

  lay() {
    const { view } = this, left = view.axis && view.left;
    if (!this.brush) return;
    const top = this.scroller.getBoundingClientRect().top + (this.root.closest(".stMain")?.scrollTop ?? 0);
    this.room = Math.max(18 * view.em, innerHeight - top - this.root.querySelector(".key").offsetHeight - 2.6 * view.em);
    view.lay(this.plan, this.choices, this.room);
    if (left) view.origin = view.axis.place(left);
    const names = view.rows.slice(0, 300).flatMap((row) => [row.name, (row.machine ?? row.resource)?.note ?? ""]);
    view.gutter = Math.round(Math.min(15 * view.em, Math.max(5 * view.em, ...[...names, this.plan.prices.length ? this.plan.words.price : ""].map((name) => this.brush.width(name)))) + 14);
  }

  restyle() {
    if (!this.root.isConnected) return;
    this.scheme = getComputedStyle(this.root).colorScheme;
    this.brush = new Brush(this.canvas);
    this.view.em = parseFloat(getComputedStyle(this.canvas).fontSize);
    this.laidFor = null;
    if (this.plan) this.fit();
  }

  // A card that opens beside the board moves no bar: only a new window or plan sets the scale anew.
  fit() {
    const { view, canvas, scroller } = this;
    if (!scroller.clientWidth || !this.plan || this.held) return;
    const layout = [innerWidth, innerHeight, Math.round(this.root.getBoundingClientRect().top + (this.root.closest(".stMain")?.scrollTop ?? 0))].join();
    if (layout !== this.laidFor) this.lay();
    this.laidFor = layout;
    view.height = Math.floor(Math.min(view.depth, this.room));
    scroller.style.height = `${view.height}px`;
    scroller.firstElementChild.style.height = `${view.depth}px`;
    view.width = scroller.clientWidth;
    const [width, height] = [view.width, view.height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    Object.assign(canvas.style, { width: `${view.width}px`, height: `${view.height}px` });
    if (this.following && !(this.placed && (this.chosenName || this.ghost))) view.follow(this.now, this.choices.span);
    this.placed = true;
    this.paint();
  }

  draw() {
    this.frame ??= requestAnimationFrame(() => ((this.frame = null), this.paint()));
  }

  paint() {
    const { plan, view, state, wanted, dragged, ghost, focus } = this;
    const chosen = plan.byName.get(this.chosenName), atRisk = new Set(state.atRisk);
    const links = chosen ? [...chosen.after.map((i) => [plan.orders[i], chosen]), ...plan.orders.filter(({ after }) => after.some((i) => plan.orders[i] === chosen)).map((later) => [chosen, later])] : [];
    const shown = new Set([chosen, ...links.flat()]), hurt = new Set(state.move?.hurt);
    const isFaded = (op) => (ghost ? op === ghost.op : chosen?.ops.length ? !shown.has(op.order) : wanted && !this.matches(op.order));
    const colour = (order, brush) => plan.colours[this.choices.colour]?.[order[this.choices.colour]] ?? brush[order.late ? "late" : atRisk.has(order.name) ? "at-risk" : "on-time"];
    view.scroll = this.scroller.scrollTop;
    this.brush.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.captions = paint(this.brush, view, { now: this.now, chosen, links, atRisk, hurt, dragged, ghost, focus, isFaded, colour, takes: (op, row) => this.takes(op, row) });
    if (this.root.dataset.drawn !== `${plan.version}`) this.root.dataset.drawn = plan.version;
  }

  writeKey() {
    const { plan, choices } = this, { words } = plan;
    const entry = (text, look) => element("span", {}, element("i", look), text);
    const colours = plan.colours[choices.colour] ?? { [words.onTime]: "var(--on-time)", [words.atRisk]: "var(--at-risk)", [words.late]: "var(--late)" };
    const named = Object.entries(colours).filter(([name]) => name);
    const signs = [...plan.key, ...(this.state.atRisk.length ? [["risk", words.atRisk]] : [])];
    this.root.querySelector(".key").replaceChildren(
      ...(named.length > MOST_IN_KEY ? [] : named.map(([name, colour]) => entry(name, { style: `background: ${colour}` }))),
      ...signs.map(([look, meaning]) => entry(meaning, { className: look })),
    );
    for (const button of this.root.querySelectorAll("[data-choice]")) {
      const { choice, value } = button.dataset;
      button.ariaPressed = choice === "fold" ? choices.fold : choices[choice] === value;
    }
    this.root.querySelector("[data-choice=fold]").hidden = !plan.folds.length;
    for (const list of this.root.querySelectorAll("select")) list.name === "span" && !this.following ? (list.selectedIndex = 0) : (list.value = choices[list.name]);
  }

  listenToControls() {
    const set = (choice, value) => {
      this.choices[choice] = value;
      const kept = JSON.parse(localStorage.getItem(KEPT)) ?? {};
      localStorage.setItem(KEPT, JSON.stringify({ ...kept, [choice]: value }));
      if (choice === "rows") this.scroller.scrollTop = 0;
      this.lay();
      choice === "span" || (choice === "fold" && this.following) ? this.followNow() : (this.writeKey(), this.fit());
    };
    const deeds = {
      earlier: () => this.pan(-this.view.across / 2), later: () => this.pan(this.view.across / 2), now: () => this.followNow(),
      closer: () => this.zoom(1.5), wider: () => this.zoom(1 / 1.5), undo: () => this.undo(),
    };
    this.root.addEventListener("click", ({ target }) => {
      const { choice, value, do: deed } = target.closest("button")?.dataset ?? {};
      if (choice) set(choice, choice === "fold" ? !this.choices.fold : value);
      deeds[deed]?.();
    });
    for (const list of this.root.querySelectorAll("select")) list.addEventListener("change", () => set(list.name, list.value));
    const search = this.root.querySelector("input");
    search.addEventListener("input", () => ((this.wanted = search.value.trim().toLowerCase()), search.setCustomValidity(""), this.draw()));
    search.addEventListener("keydown", ({ key }) => {
      if (key !== "Enter" || !this.wanted) return;
      const found = this.plan.orders.filter((order) => this.matches(order));
      const order = found.find(({ name }) => name.toLowerCase() === this.wanted) ?? found[(found.findIndex(({ name }) => name === this.chosenName) + 1) % found.length];
      if (!order) return search.setCustomValidity(this.plan.words.noMatch), search.reportValidity();
      this.choose(order);
      this.showOrder(order);
    });
    for (const sign of ["pointerenter", "focus"]) this.canvas.addEventListener(sign, () => this.state.mayAct && !this.prepared && ((this.prepared = true), pick("prepare")));
  }

  matches(order) {
    return (order.text ??= `${order.name}\n${order.product}\n${order.customer}`.toLowerCase()).includes(this.wanted);
  }

  leaveNow() {
    if (this.following) (this.following = false), this.writeKey();
    this.draw();
  }

  pan(pixels) { this.view.pan(pixels); this.leaveNow(); }
  zoom(factor, x) { this.view.zoom(factor, x); this.leaveNow(); }

  followNow() {
    [this.following, this.placed] = [true, false];
    this.writeKey();
    this.fit();
  }

  reveal(row, moment) {
    const { view, scroller } = this, x = view.x(moment);
    if (x < view.gutter || x > view.width - 3 * view.em) this.pan(x - view.gutter - view.across / 3);
    scroller.scrollTop = Math.min(row.top, Math.max(scroller.scrollTop, row.top + row.height - view.height + view.head));
    this.draw();
  }

  showOrder(order, step) {
    const { view } = this;
    this.focus = order?.ops.find((op) => op.step === step);
    if (!order?.ops.length) return;
    if (!this.placed) this.fit();
    const [start, end] = [Math.min(...order.ops.map((op) => op.start)), Math.max(...order.ops.map((op) => op.end))];
    if (start < view.left || end > view.right) {
      const least = view.axis.moment(view.axis.place(start) + (0.6 * view.across) / view.scale);
      view.show(start, Math.max(end, least), 0.2);
      this.leaveNow();
    }
    this.reveal(order.ops[0].row, start);
  }

  describe(op) {
    const { order } = op;
    return [`${order.name} · ${op.step}`, [order.goods, order.customer].filter(Boolean).join(" · "), `${op.machine.name} · ${this.plan.clock.between(op.start, op.end)}`, op.remarks, order.late].filter(Boolean);
  }

  hover(x, y) {
    const { view, tip, plan } = this;
    const op = x && view.operationAt(x, y), row = x > view.gutter && view.rowAt(y), moment = x && view.moment(x);
    const at = (spans) => [...within(spans, moment, moment + 1)][0];
    const stop = row?.machine?.down.find(([start, end]) => start <= moment && moment < end);
    const use = row?.resource && plan.words.inUse.replace("{used}", at(row.resource.used)?.[2] ?? 0).replace("{count}", at(row.resource.count)?.[2] ?? 0);
    const lines = op ? this.describe(op) : stop ? [`${row.name}: ${stop[2]}`, plan.clock.between(stop[0], stop[1])] : use ? [row.name, use, plan.clock.words(moment)] : [];
    this.canvas.style.cursor = !op ? "" : this.mayMove(op) ? "grab" : "pointer";
    tip.hidden = !lines.length;
    if (tip.hidden) return;
    tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const { left, top } = this.canvas.getBoundingClientRect();
    tip.style.left = `${Math.min(left + x + 14, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${top + y + (top + y + tip.offsetHeight + 24 > innerHeight ? -tip.offsetHeight - 12 : 18)}px`;
  }

  say(text) { this.root.querySelector("[aria-live]").textContent = text; }

  // Said, and shown too.
  object(text) {
    const note = this.root.querySelector(".objection");
    Object.assign(note, { textContent: text, hidden: false });
    clearTimeout(this.objecting);
    this.objecting = setTimeout(() => (note.hidden = true), 5000);
    this.say(text);
  }

  lookAt(op) {
    this.focus = op;
    this.reveal(op.row, op.start);
    this.say(this.describe(op).join(". "));
  }

  choose(order, op) {
    if (!order && !this.chosenName) return;
    [this.chosenName, this.focus] = [order?.name ?? null, op];
    pick("order", this.chosenName, op?.step ?? null);
    this.draw();
  }

  mayMove(op) { return this.state.mayAct && !op.started; }
  takes(op, row) { return row.order ? row === op.row : op.fits.includes(row.machine?.name); }

  propose(op, row, start) {
    [this.dragged, this.focus, this.ghost] = [op, op, { op, row, start }];
    this.canvas.style.cursor = this.takes(op, row) ? "grabbing" : "not-allowed";
    this.draw();
  }

  tryMove() {
    const { op, row, start } = this.ghost ?? {};
    if (op && !this.takes(op, row)) this.object(this.plan.words.unfit.replace("{machines}", () => op.fits.join(", ")));
    if (!op || !this.takes(op, row) || (row === op.row && start === op.start)) return this.dropMove();
    [this.dragged, this.ghost.awaited] = [null, true];
    pick("move", op.order.name, op.step, (row.machine ?? op.machine).name, start);
    this.draw();
  }

  keepMove() { pick("keep"); }
  undo() { if (this.state.mayUndo) pick("undo move"); }

  dropMove() {
    this.dragged = this.ghost = null;
    if (this.state.move) pick("drop");
    this.draw();
  }
}

let board, latest, asked;

// Puts the board in `host`. There is one, which keeps its place in the plan from view to view.
export async function show(host, state, data) {
  asked = state;
  if (data) latest = { version: data.version, data };
  if (latest?.version !== state.version) latest = { version: state.version, data: fetch(state.address).then((answer) => answer.json()) };
  try {
    data = await latest.data;
  } catch {
    return (latest = null); // the status line tells of a lost connection, and the next plan asks again
  }
  if (asked !== state) return;
  board ??= new Board(data);
  if (board.root.parentElement !== host) {
    // Nor is it taken from the first screen in the middle of a drag.
    while (board.held) await new Promise(requestAnimationFrame);
    const [scrolled, focused] = [board.view.scroll, board.root.contains(document.activeElement) && document.activeElement];
    host.append(board.root);
    board.restyle();
    board.scroller.scrollTop = scrolled;
    if (focused) focused.focus();
  }
  board.update(data, state);
}
