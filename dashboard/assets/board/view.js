// Which part of the plan is in view, and where on the canvas everything is.

import { Axis, DAY, HOUR, MINUTE, firstWhere, stepFor } from "./axis.js";
import { touching, within } from "./plan.js";

const SPANS = { "8 h": 8 * HOUR, Day: DAY, Week: 7 * DAY };
const OPERATIONS_ACROSS = 20; // in "Auto", which leaves room for their labels
const SHORTEST = 20, LONGEST = 3000 * DAY;
const SNAP_PIXELS = 7;

export class View {
  // `origin` is the place at the left edge, `scale` is pixels a second, and `em` the size of the font.
  origin = 0; scale = 1; scroll = 0; width = 0; height = 0; em = 13; gutter = 100;

  lay(plan, { rows, fold }, room) {
    this.plan = plan;
    this.axis = new Axis(fold ? plan.folds : []);
    this.head = Math.round(this.em * (plan.prices.length ? 5.2 : 3.1));
    const rowsOfOne = plan.rows(rows === "By order", 100).reduce((sum, row) => sum + row.height / 100, 0);
    this.rows = plan.rows(rows === "By order", Math.max(2.1 * this.em, Math.min(4.4 * this.em, Math.floor((room - this.head) / rowsOfOne) - 1)));
    this.depth = this.head + this.rows.reduce((sum, row) => sum + row.height, 0);
  }

  get across() { return this.width - this.gutter; }
  get right() { return this.moment(this.width); }
  get left() { return this.axis.moment(this.origin); }

  x(moment) { return this.gutter + (this.axis.place(moment) - this.origin) * this.scale; }
  y(row) { return this.head + row.top - this.scroll; }
  moment(x) { return this.axis.moment(this.origin + (x - this.gutter) / this.scale); }

  box(op, row = op.row) {
    const margin = Math.round(Math.max(3, Math.min(0.14 * row.height, 0.5 * this.em)));
    const lane = row === op.row ? op.lane : 0, lanes = row === op.row ? op.lanes : 1;
    const height = (row.height - 2 * margin) / Math.max(lanes, row.machine?.capacity ? 1 : row.lanes / 2);
    const x = this.x(op.start);
    return { x, y: this.y(row) + margin + lane * height, width: Math.max(1, this.x(op.end) - x), height: height - (lanes > 1 && height > 4) };
  }

  *rowsInView() {
    for (let i = firstWhere(this.rows, (row) => row.top + row.height > this.scroll); i < this.rows.length && this.y(this.rows[i]) < this.height; i++) yield this.rows[i];
  }

  rowAt(y) {
    return y < this.head ? undefined : this.rows[firstWhere(this.rows, (row) => this.y(row) + row.height > y)];
  }

  operationAt(x, y) {
    const row = this.rowAt(y);
    if (!row || x < this.gutter) return;
    const near = [...touching(row, this.moment(x - 3), this.moment(x + 3))].filter((op) => {
      const box = this.box(op);
      return box.y - 1 <= y && y <= box.y + box.height + 1;
    });
    const moment = this.moment(x);
    return near.find((op) => op.work.some(([start, end]) => start <= moment && moment <= end)) ?? near[0];
  }

  show(from, until, margin = 0) {
    const [first, last] = [this.axis.place(from), this.axis.place(until)];
    const length = Math.max(SHORTEST, last - first);
    this.scale = this.across / (length * (1 + 2 * margin));
    this.origin = first - length * margin;
  }

  // It starts a little before now, and moves on in steps so that it does not creep under the pointer.
  follow(now, span) {
    const [first, last] = this.plan.span;
    if (span === "All") return this.show(Math.min(first, now), Math.max(last, now + MINUTE), 0.02);
    const here = this.axis.place(now);
    const wanted = Math.min(OPERATIONS_ACROSS * this.plan.typical, 1.04 * Math.max(this.axis.place(last) - here, MINUTE));
    const chosen = SPANS[span] && Math.max(SPANS[span] / 6, this.axis.place(now + SPANS[span]) - here);
    const length = chosen || HOUR * 1.2 ** Math.ceil(Math.log(wanted / HOUR) / Math.log(1.2));
    const step = length / 16;
    this.scale = this.across / length;
    this.origin = Math.max(Math.floor(here / step) * step - step / 2, this.axis.place(Math.min(first, now)) - step / 4);
  }

  pan(pixels) { this.origin += pixels / this.scale; }

  zoom(factor, x = this.gutter + this.across / 2) {
    const scale = Math.min(this.across / SHORTEST, Math.max(this.across / LONGEST, this.scale * factor));
    this.origin += (x - this.gutter) * (1 / this.scale - 1 / scale);
    this.scale = scale;
  }

  get snapStep() { return stepFor(SNAP_PIXELS / this.scale) ?? DAY; }

  // A start that a planner could mean: the edge of a neighbour, a round time, or the start of the next shift.
  snapped(op, row, moment, now, edgePixels = SNAP_PIXELS) {
    const x = this.x(moment), { clock } = this.plan;
    const edges = [...touching(row, this.moment(x - edgePixels), this.moment(x + edgePixels))].flatMap((other) => (other === op ? [op.start] : [other.start, other.end]));
    const round = clock.moment(Math.round(clock.local(moment) / this.snapStep) * this.snapStep);
    const start = Math.max(edges.find((edge) => Math.abs(this.x(edge) - x) < edgePixels) ?? round, Math.ceil(now / MINUTE) * MINUTE + MINUTE);
    const closedAt = (machine, at) => [...within(machine.closed, at, at + 1)][0];
    const unattended = op.work.some(([from, until]) => [...within(op.machine.closed, from, until)].length);
    return (!unattended && closedAt(row.machine ?? op.machine, start)?.[1]) || start;
  }
}
