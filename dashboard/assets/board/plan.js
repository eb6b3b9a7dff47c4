// The plan as figures/board.py sends it, unpacked and laid out in rows.

import { Clock, firstWhere } from "./axis.js";

const MOST_LANES = 4; // more share the same height

export class Plan {
  constructor(data) {
    Object.assign(this, data, { clock: new Clock(data.clock) });
    this.machines = data.machines.map((machine) => ({ ...machine, closed: data.closings[machine.closed], ops: [] }));
    this.orders = data.orders.map(([name, product, customer, late, promise, goods, after]) => ({ name, product, customer, late, promise, goods, after, ops: [] }));
    this.byName = new Map(this.orders.map((order) => [order.name, order]));
    for (const [order, step, machine, fits, flags, setup, reheat, heldFrom, load, remarks, work] of data.operations) {
      const op = { order: this.orders[order], step, machine: this.machines[machine], fits: data.fits[fits], setup, reheat, heldFrom, load, remarks, work };
      Object.assign(op, { start: work[0][0], end: work.at(-1)[1] });
      data.flags.forEach((name, bit) => (op[name] = Boolean(flags & (1 << bit))));
      op.order.ops.push(op);
      op.machine.ops.push(op);
    }
  }

  operation(order, step) {
    return this.byName.get(order)?.ops.find((op) => op.step === step);
  }

  // `unit` is the height of a plain row.
  rows(byOrder, unit) {
    const started = (order) => Math.min(...order.ops.map((op) => op.start));
    const rows = byOrder
      ? this.orders.filter((order) => order.ops.length).sort((a, b) => started(a) - started(b)).map((order) => rowOf({ order }, order))
      : [...this.machines.map((machine) => rowOf({ machine }, machine)), ...this.resources.map((resource) => rowOf({ resource }, resource))];
    let top = 0;
    for (const row of rows) {
      Object.assign(row, { top, height: Math.round(unit * Math.max(1, 0.62 * Math.min(row.lanes, MOST_LANES))) });
      top += row.height;
    }
    return rows;
  }
}

// Operations that overlap, as in a kiln, go in lanes. `reach` is the latest end so far, by which a row is searched.
function rowOf(subject, { name, ops = [] }) {
  const row = { ...subject, name, ops: [...ops].sort((a, b) => a.start - b.start), lanes: 1 };
  const stacks = !subject.machine || subject.machine.stacks;
  let [group, ends, reach] = [[], [], -Infinity];
  const close = () => {
    for (const op of group) op.lanes = ends.length;
    row.lanes = Math.max(row.lanes, ends.length);
    [group, ends] = [[], []];
  };
  for (const op of row.ops) {
    if (!stacks || op.start >= reach) close();
    const free = ends.findIndex((end) => end <= op.start);
    op.lane = free < 0 ? ends.length : free;
    ends[op.lane] = op.end;
    op.reach = reach = Math.max(reach, op.end);
    op.row = row;
    group.push(op);
  }
  close();
  return row;
}

export function* touching(row, from, until) {
  for (let i = firstWhere(row.ops, (op) => op.reach >= from); i < row.ops.length && row.ops[i].start <= until; i++) yield row.ops[i];
}

// Of sorted lists that start with a start and an end.
export function* within(spans, from, until) {
  for (let i = firstWhere(spans, (span) => span[1] > from); i < spans.length && spans[i][0] < until; i++) yield spans[i];
}

// The stretches in which the work from second `skip` to second `until` is done.
export function* partOf(work, skip, until) {
  let done = 0;
  for (const [start, end] of work) {
    const [first, last] = [Math.max(start, start + skip - done), Math.min(end, start + until - done)];
    if (first < last) yield [first, last];
    done += end - start;
  }
}
