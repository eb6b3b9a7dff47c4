// Paints one frame. Whatever it tells by colour, it also tells by a pattern, a line or a sign.

import { DAY, periods, stepFor, ticks } from "./axis.js";
import { partOf, touching, within } from "./plan.js";

const COLOURS = "ink muted card line grid accent bad warn heat cheap dear closed down down-hatch frozen load on-time at-risk late".split(" ");
const SLIVER = 7; // pixels
const ON_BAR = "#14202e", EDGE = "rgba(20,32,46,0.55)";

// The theme's colours and patterns, and the widths of the texts that have been measured.
export class Brush {
  constructor(canvas) {
    const probe = canvas.parentElement.appendChild(document.createElement("i"));
    for (const name of COLOURS) {
      probe.style.color = `var(--${name})`;
      this[name] = getComputedStyle(probe).color;
    }
    probe.remove();
    const style = getComputedStyle(canvas);
    Object.assign(this, { pen: canvas.getContext("2d", { alpha: false }), widths: new Map(), font: `${style.fontSize} ${style.fontFamily}` });
    this.setup = this.hatch("rgba(255,255,255,0.55)", "#4a5565", 5);
    this.reheat = this.hatch("#ffa94d", "#5c2303", 4);
    this.stopped = this.hatch(this.down, this["down-hatch"], 8);
  }

  hatch(ground, stroke, size) {
    const pen = new OffscreenCanvas(size, size).getContext("2d");
    Object.assign(pen, { fillStyle: ground, strokeStyle: stroke });
    pen.fillRect(0, 0, size, size);
    pen.stroke(new Path2D(`M0 ${size}L${size} 0`));
    return this.pen.createPattern(pen.canvas, "repeat");
  }

  width(text) {
    if (!this.widths.has(text)) {
      this.pen.font = this.font;
      this.widths.set(text, this.pen.measureText(text).width);
    }
    return this.widths.get(text);
  }

  fill(colour, x, y, width, height) {
    if (colour !== this.filling) this.pen.fillStyle = this.filling = colour;
    this.pen.fillRect(x, y, width, height);
  }

  outline(colour, { x, y, width, height }, thickness, dash = []) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: thickness }).setLineDash(dash);
    this.pen.strokeRect(x + thickness / 2, y + thickness / 2, width - thickness, height - thickness);
  }

  stroke(colour, points, thickness = 1, dash = []) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: thickness }).setLineDash(dash);
    this.pen.beginPath();
    for (const point of points) this.pen.lineTo(...point);
    this.pen.stroke();
  }

  sign(colour, path, x, y) {
    this.pen.fillStyle = this.filling = colour;
    this.pen.fill(new Path2D(`M${x} ${y}${path}z`));
  }

  write(colour, text, x, y, align = "center") {
    if (colour !== this.filling) this.pen.fillStyle = this.filling = colour;
    this.pen.textAlign = align;
    this.pen.fillText(text, Math.round(x), Math.round(y));
  }

  // The first of `texts` that fits between two places.
  caption(colour, texts, left, right, y) {
    const text = right - left > 12 && texts.find((text) => this.width(text) + 3 < right - left);
    if (text) this.write(colour, text, (left + right) / 2, y);
    return text;
  }

  shortened(text, room) {
    const letters = [...text];
    while (letters.length > 1 && this.width(text) > room) text = (letters.pop(), `${letters.join("")}…`);
    return text;
  }
}

// `scene` says what stands out. Returns the captions written on the bars.
export function paint(brush, view, scene) {
  const frame = new Frame(brush, view, scene);
  frame.backdrop();
  for (const row of frame.rows) row.resource ? frame.resource(row) : frame.row(row);
  frame.route();
  frame.ghost();
  frame.head();
  frame.gutter();
  return frame.captions;
}

class Frame {
  constructor(brush, view, scene) {
    Object.assign(this, { brush, view, scene, plan: view.plan, rows: [...view.rowsInView()], from: view.left, until: view.right, captions: [] });
    this.periods = periods(this.plan.clock, this.from, this.until, (view.across * DAY) / (this.until - this.from));
    const step = stepFor((4.4 * view.em) / view.scale);
    this.ticks = ticks(this.plan.clock, this.from, this.until, step).filter(({ moment }) => !view.axis.hides(moment));
    Object.assign(brush.pen, { font: brush.font, textBaseline: "middle" });
    brush.filling = null;
  }

  // From `start` to `end`, as far as that is in view.
  edges(start, end) {
    return [Math.round(Math.max(this.view.gutter - 4, this.view.x(start))), Math.round(Math.min(this.view.width + 4, this.view.x(end)))];
  }

  band(colour, start, end, y, height) {
    const [left, right] = this.edges(start, end);
    if (right > left) this.brush.fill(colour, left, y, right - left, height);
  }

  backdrop() {
    const { brush, view, plan } = this;
    brush.fill(brush.card, 0, 0, view.width, view.height);
    if (view.scale * DAY > 40) for (const [start, end, level] of within(plan.tints, this.from, this.until)) this.band(brush[level], start, end, 0, view.height);
    for (const { moment } of this.ticks) brush.fill(brush.grid, Math.round(view.x(moment)), 0, 1, view.height);
    for (const { start } of this.periods) brush.fill(brush.line, Math.round(view.x(start)), 0, 1, view.height);
  }

  row(row) {
    const { brush, view, scene } = this, y = view.y(row);
    for (const [start, end] of within(row.machine?.closed ?? [], this.from, this.until)) this.band(brush.closed, start, end, y, row.height);
    if (this.plan.freeze) this.band(brush.frozen, scene.now, scene.now + this.plan.freeze, y, row.height);
    for (const [start, end, label] of row.machine?.down ?? []) {
      const [left, right] = this.edges(start, end);
      if (right <= left) continue;
      brush.fill(brush.stopped, left, y + 1, right - left, row.height - 2);
      brush.outline(brush.bad, { x: left, y: y + 1, width: right - left, height: row.height - 2 }, 1);
      brush.caption(brush.ink, [label], left, right, y + Math.max(0.6 * view.em, row.height / 2 - 0.7 * view.em));
    }
    brush.fill(brush.line, 0, y + row.height - 1, view.width, 1);
    this.bars(row);
    if (row.order?.promise) this.promise(row.order, y + row.height / 2);
    if (scene.dragged && !scene.takes(scene.dragged, row)) {
      brush.pen.globalAlpha = 0.75;
      brush.fill(brush.grid, 0, y, view.width, row.height);
      brush.pen.globalAlpha = 1;
    }
  }

  // A sliver is only a colour, within pixels that are still free; and slivers in a run share their mark of lateness.
  bars(row) {
    const { brush, view, scene } = this, painted = [], late = [];
    let alpha = 1;
    for (const op of touching(row, this.from, this.until)) {
      const box = view.box(op), left = Math.round(box.x), right = Math.max(left + 1, Math.round(box.x + box.width));
      const isSliver = box.width < SLIVER && op !== scene.focus, wanted = scene.isFaded(op) ? 0.3 : op.finished ? 0.55 : 1;
      if (isSliver && op.order.late && wanted === 1) {
        const run = late.at(-1), foot = box.y + box.height;
        run && run.foot === foot && left <= run.right + 1 ? (run.right = Math.max(run.right, right)) : late.push({ left, right, foot });
      }
      if (isSliver && right <= painted[op.lane] && wanted <= alpha) continue;
      if (wanted !== alpha) brush.pen.globalAlpha = alpha = wanted;
      if (isSliver) brush.fill(scene.colour(op.order, brush), left, box.y, right - left, box.height);
      else this.bar(op, box, row);
      painted[op.lane] = isSliver ? right : left;
    }
    brush.pen.globalAlpha = 1;
    for (const { left, right, foot } of late) brush.fill(brush.bad, left, foot - 3, right - left, 3);
  }

  bar(op, { x, y, width, height }, row) {
    const { brush, view, scene } = this, colour = scene.colour(op.order, brush);
    const [left, right] = this.edges(op.start, op.end), box = { x: left, y, width: Math.max(1, right - left - 1), height };
    const underline = Math.min(4, height / 4);
    let run = null, widest = [0, 0]; // of stretches with hardly a gap between them
    if (op.work.length > 1) brush.fill(colour, left, y + height / 2 - 1, box.width, 2);
    for (const [start, end] of op.work) {
      const [from, until] = this.edges(start, end);
      if (until < from) continue;
      const joins = run && from - run[1] < 1.2 * view.em;
      if (joins) brush.fill(colour, run[1] - 1, y + 0.2 * height, from - run[1] + 2, 0.6 * height);
      brush.fill(colour, from, y, Math.max(1, until - from - 1), height);
      if (op.order.late) brush.fill(brush.bad, from, y + height - underline, Math.max(1, until - from - 1), underline);
      run = [joins ? run[0] : from, until];
      if (run[1] - run[0] > widest[1] - widest[0]) widest = run;
    }
    for (const span of partOf(op.work, 0, op.setup)) this.band(brush.setup, ...span, y, height);
    for (const span of partOf(op.work, op.setup, op.setup + op.reheat)) this.band(brush.reheat, ...span, y, height);
    if (op.heldFrom) brush.stroke(brush.heat, [[view.x(op.heldFrom), y + height + 2], [x, y + height + 2]], 2, [3, 3]);
    if (width > 12) brush.fill(EDGE, left, y, 1, height);
    if (!op.order.late && op === op.order.ops.at(-1) && scene.atRisk.has(op.order.name)) brush.stroke(brush.warn, [[left, y + height - 1.5], [right - 1, y + height - 1.5]], 3, [4, 3]);
    if (op.overdue || op.slipped) brush.outline(brush.heat, box, 2, op.slipped ? [4, 3] : []);
    if (scene.hurt.has(op.order.name)) brush.outline(brush.bad, box, 2, [4, 3]);
    if (op.reported && x >= left) brush.sign(ON_BAR, "h7l-7 7", left, y);
    if (op.pinned) brush.sign(brush.ink, "l5 5l-5 5l-5 -5", x + 1, y - 4);
    if (op.load && op.lane === 0 && row.machine) brush.outline(brush.muted, { ...box, y: y - 1, height: (height + (op.lanes > 1)) * op.lanes + 1 }, 1);
    if (op === scene.focus) brush.outline(brush.ink, { x: left - 1, y: y - 1, width: box.width + 2, height: height + 2 }, 2);
    if (height < 0.9 * view.em) return;
    const names = row.order ? [op.step] : (op.order.names ??= [op.order.name, ...(op.order.name.match(/\d{2,}(\/\d+)?$/)?.slice(0, 1) ?? [])]);
    const captioned = (from) => brush.caption(scene.isFaded(op) ? brush.ink : ON_BAR, names, from, widest[1], y + height / 2);
    const written = (op.setup + op.reheat && captioned(Math.max(widest[0], view.x(op.start + op.setup + op.reheat)))) || captioned(widest[0]);
    if (written) this.captions.push(written);
  }

  // How many are in use, under the line of how many there are.
  resource(row) {
    const { brush, view } = this, { count, used, most } = row.resource;
    const foot = view.y(row) + row.height - 1, level = (n) => foot - (n / most) * (row.height - 7);
    for (const [start, end, n, full] of within(used, this.from, this.until)) {
      this.band(full ? brush["at-risk"] : brush.load, start, end, level(n), foot - level(n));
      if (foot - level(n) > view.em) brush.caption(full ? ON_BAR : brush.ink, [`${n}`], ...this.edges(start, end), (foot + level(n)) / 2);
    }
    brush.stroke(brush.ink, [...within(count, this.from, this.until)].flatMap(([start, end, n]) => this.edges(start, end).map((x) => [x, level(n)])));
    brush.fill(brush.line, 0, foot, view.width, 1);
  }

  promise(order, y) {
    this.brush.sign(order.late ? this.brush.bad : this.brush.ink, "l9 -6v12", this.view.x(order.promise), y);
  }

  // The chosen order from step to step, and from and to the orders that it is linked with.
  route() {
    const { brush, view, scene: { chosen, links } } = this;
    if (!chosen?.ops.length) return;
    const join = (from, to, colour, dash) => {
      const [a, b] = [view.box(from), view.box(to)];
      brush.stroke(colour, [[a.x + a.width, a.y + a.height / 2], [b.x, b.y + b.height / 2]], 1.3, dash);
    };
    const last = (order) => order.ops.reduce((a, b) => (b.end > a.end ? b : a));
    const next = (ops, before) => ops.find((op) => op.start >= before.end);
    chosen.ops.forEach((op, i) => i + 1 < chosen.ops.length && join(op, next(chosen.ops.slice(i + 1), op) ?? chosen.ops[i + 1], brush.ink));
    for (const [earlier, later] of links) if (earlier.ops.length && later.ops.length) join(last(earlier), next(later.ops, last(earlier)) ?? later.ops[0], brush.accent, [5, 3]);
    const box = view.box(last(chosen));
    if (chosen.promise && !last(chosen).row.order) this.promise(chosen, box.y + box.height / 2);
  }

  ghost() {
    const { brush, view, plan, scene: { ghost } } = this;
    if (!ghost) return;
    const { op, row, start, end } = ghost, x = view.x(start);
    const box = { ...view.box(op, row), x, ...(end && { width: Math.max(2, view.x(end) - x) }) };
    brush.pen.globalAlpha = 0.9;
    brush.fill(this.scene.colour(op.order, brush), box.x, box.y, box.width, box.height);
    brush.pen.globalAlpha = 1;
    brush.outline(brush.accent, box, 2.5);
    brush.caption(ON_BAR, [op.order.name], x, x + box.width, box.y + box.height / 2);
    const label = plan.clock.words(start) + (ghost.awaited ? ` · ${plan.words.trying}…` : ""), y = box.y - view.em < view.head ? box.y + box.height + 1 : box.y - 1.4 * view.em;
    brush.fill(brush.ink, x, y, brush.width(label) + 10, 1.35 * view.em);
    brush.write(brush.card, label, x + 5, y + 0.7 * view.em, "left");
  }

  head() {
    const { brush, view, plan, scene } = this, { em } = view;
    brush.fill(brush.card, 0, 0, view.width, view.head);
    for (const { start, end, labels } of this.periods) {
      brush.fill(brush.line, Math.round(view.x(start)), 0, 1, view.head);
      brush.caption(brush.ink, labels, ...this.edges(start, end), 0.8 * em);
    }
    const now = view.x(scene.now), room = brush.width(plan.words.now) / 2 + 5;
    let free = view.gutter;
    for (const { moment, label } of this.ticks) {
      const [x, half] = [view.x(moment), brush.width(label) / 2];
      if (x - half < free || x + half > view.width || Math.abs(x - now) < room + half) continue;
      brush.write(brush.muted, label, x, 2.25 * em);
      free = x + half + 6;
    }
    const steps = [];
    for (const [start, end, share, ...labels] of within(plan.prices, this.from, this.until)) {
      const [left, right] = this.edges(start, end), y = view.head - 3 - share * 1.7 * em;
      steps.push([left, y], [right, y]);
      brush.caption(brush.muted, labels, left, right, y + (share > 0.5 ? 0.7 : -0.6) * em);
    }
    brush.stroke(brush.muted, steps, 1.2);
    brush.fill(brush.line, 0, view.head - 1, view.width, 1);
    brush.fill(brush.ink, Math.round(now) - 1, 1.6 * em, 2, view.height);
    brush.fill(brush.ink, now - room, 1.6 * em, 2 * room, 1.25 * em);
    brush.write(brush.card, plan.words.now, now, 2.25 * em);
  }

  gutter() {
    const { brush, view, plan, scene } = this;
    brush.fill(brush.card, 0, 0, view.gutter, view.height);
    for (const row of this.rows) {
      const y = view.y(row), note = (row.machine ?? row.resource)?.note, dimmed = scene.dragged && !scene.takes(scene.dragged, row);
      const lift = note && row.height > 2.4 * view.em ? 0.55 * view.em : 0;
      brush.pen.globalAlpha = dimmed ? 0.3 : 1;
      brush.write(row.order?.late ? brush.bad : brush.ink, brush.shortened(note && !lift ? `${row.name} · ${note}` : row.name, view.gutter - 10), 0, y + row.height / 2 - lift, "left");
      if (lift) brush.write(brush.muted, brush.shortened(note, view.gutter - 10), 0, y + row.height / 2 + lift, "left");
      brush.pen.globalAlpha = 1;
      brush.fill(brush.line, 0, y + row.height - 1, view.gutter, 1);
    }
    brush.fill(brush.card, 0, 0, view.gutter, view.head - 1);
    if (plan.prices.length) brush.write(brush.muted, brush.shortened(plan.words.price, view.gutter - 6), 0, view.head - view.em, "left");
    brush.fill(brush.line, view.gutter - 1, 0, 1, view.height);
  }
}
