// What the pointer and the keyboard do on the board.

const DRAG_PIXELS = 5;

export function listenToPointer(board) {
  const { canvas, view, scroller } = board;
  const at = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  let grip = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button || grip) return;
    const [x, y] = at(event), op = view.operationAt(x, y);
    // A finger pans, unless it is on the bar that was tapped before.
    const moves = op && board.mayMove(op) && (event.pointerType !== "touch" || op === board.focus);
    grip = { id: event.pointerId, op, moves, x, y, last: [x, y], offset: op && x - view.x(op.start), dragging: false };
    board.held = true;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [x, y] = at(event);
    if (!grip) return board.hover(x, y);
    if (event.pointerId !== grip.id) return;
    grip.dragging ||= Math.hypot(x - grip.x, y - grip.y) > DRAG_PIXELS;
    if (!grip.dragging) return;
    board.hover();
    if (grip.moves) {
      if (x < view.gutter || x > view.width - 12) board.pan(x < view.gutter ? -16 : 16);
      scroller.scrollTop += y < view.head ? -12 : y > view.height - 6 ? 12 : 0;
      const row = view.rowAt(y) ?? board.ghost?.row ?? grip.op.row;
      board.propose(grip.op, row, view.snapped(grip.op, row, view.moment(x - grip.offset), board.now));
    } else {
      board.pan(grip.last[0] - x);
      scroller.scrollTop += grip.last[1] - y;
    }
    grip.last = [x, y];
  });
  const release = (done) => (event) => {
    if (event.pointerId !== grip?.id) return;
    const { op, moves, dragging, x, y } = grip;
    grip = null;
    if (done && !dragging) board.choose(op?.order ?? (x < view.gutter ? view.rowAt(y)?.order : undefined), op);
    else if (moves) done ? board.tryMove() : board.dropMove();
    else if (op?.started && board.state.mayAct) board.object(board.plan.words.fixed);
    board.letGo();
  };
  canvas.addEventListener("pointerup", release(true));
  canvas.addEventListener("pointercancel", release(false));
  canvas.addEventListener("pointerleave", () => board.hover());
  canvas.addEventListener("keydown", ({ key }) => key === "Escape" && grip && ((grip = null), board.letGo()));
  canvas.addEventListener("wheel", (event) => {
    const sideways = event.shiftKey ? event.deltaY || event.deltaX : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    if (event.ctrlKey || event.metaKey) board.zoom(Math.exp(-Math.max(-60, Math.min(60, event.deltaY)) / 200), at(event)[0]);
    else if (sideways) board.pan(sideways);
    else return;
    event.preventDefault();
  }, { passive: false });
}

export function listenToKeys(board) {
  const { view } = board;
  const walk = (dx, dy) => {
    const { focus } = board;
    const nearest = (ops, moment) => ops.reduce((a, b) => (Math.abs(b.start - moment) < Math.abs(a.start - moment) ? b : a));
    const rows = view.rows.filter((row) => row.ops.length);
    if (!focus) return rows.length && board.lookAt(nearest(rows[0].ops, board.now));
    const row = rows[rows.indexOf(focus.row) + dy];
    board.lookAt((dy ? row && nearest(row.ops, focus.start) : row.ops[row.ops.indexOf(focus) + dx]) ?? focus);
  };
  const move = (dx, dy) => {
    const { focus: op } = board;
    if (!op || !board.mayMove(op)) return board.object(board.plan.words[op ? "fixed" : "chooseFirst"]);
    const { row, start } = board.ghost?.op === op ? board.ghost : op;
    const rows = view.rows.filter((other) => board.takes(op, other));
    const to = rows[rows.indexOf(row) + dy] ?? row;
    let moment = start;
    // Back across a night takes more than one step.
    for (let steps = 2; dx && moment === start && steps < 400; steps += 2) {
      moment = view.snapped(op, to, view.axis.moment(view.axis.place(start) + dx * steps * view.snapStep), board.now, 0);
    }
    board.propose(op, to, moment);
    board.reveal(to, moment);
    board.say(`${to.name}, ${board.plan.clock.words(moment)}. ${board.plan.words.enterTries}`);
  };
  const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
  const keys = {
    Enter: () => (board.dragged ? board.tryMove() : board.ghost ? board.keepMove() : board.choose(board.focus?.order, board.focus)),
    Escape: () => (board.ghost ? board.dropMove() : board.choose()),
    "+": () => board.zoom(1.5),
    "=": () => board.zoom(1.5),
    "-": () => board.zoom(1 / 1.5),
    PageUp: () => board.pan(-view.across / 2),
    PageDown: () => board.pan(view.across / 2),
    Home: () => board.followNow(),
  };
  board.canvas.addEventListener("keydown", (event) => {
    const commanded = event.ctrlKey || event.metaKey;
    if (commanded && event.key === "z") board.undo();
    else if (commanded || event.altKey) return;
    else if (event.key in arrows) (event.shiftKey ? move : walk)(...arrows[event.key]);
    else if (event.key in keys) keys[event.key]();
    else return;
    event.preventDefault();
  });
}
