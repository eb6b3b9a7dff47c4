// Time along the board: the plant's clock, closed hours folded away, and the labels above the rows.

export const MINUTE = 60, HOUR = 3600, DAY = 86400;
const FOLDED_SECONDS = 15 * MINUTE; // what is left of a night or a weekend
const STEPS = [1, 5, 15, 30].flatMap((n) => [n, n * MINUTE]).concat([1, 2, 3, 6, 12].map((n) => n * HOUR)).sort((a, b) => a - b);

// The index of the first item that passes a test which all later ones pass too.
export function firstWhere(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

// The server gives the zone's offsets and the language's names, so the browser's own play no part.
export class Clock {
  constructor({ offsets, weekdays, months, dayPattern, monthPattern }) {
    Object.assign(this, { offsets, weekdays, months, dayPattern, monthPattern });
  }

  local(moment) {
    return moment + this.offsets[Math.max(0, firstWhere(this.offsets, ([since]) => since > moment) - 1)][1];
  }

  moment(local) {
    const guess = 2 * local - this.local(local);
    return local - (this.local(guess) - guess);
  }

  day(local, pattern = this.dayPattern) {
    const date = new Date(local * 1000);
    const parts = { weekday: this.weekdays[(date.getUTCDay() + 6) % 7], day: date.getUTCDate(), month: this.months[date.getUTCMonth()], year: date.getUTCFullYear() };
    return pattern.replace(/\{(\w+)\}/g, (_, name) => parts[name]);
  }

  time(local, seconds = false) {
    return new Date(local * 1000).toISOString().slice(11, seconds ? 19 : 16);
  }

  words(moment) {
    return `${this.day(this.local(moment))} ${this.time(this.local(moment))}`;
  }

  between(start, end) {
    const [first, last] = [this.local(start), this.local(end)];
    return `${this.words(start)} – ${Math.floor(first / DAY) === Math.floor(last / DAY) ? this.time(last) : this.words(end)}`;
  }
}

// Maps moments to places, which are seconds with the folds taken out.
export class Axis {
  constructor(spans) {
    let lost = 0;
    this.folds = spans.map(([start, end]) => {
      const place = start - lost;
      lost += end - start - FOLDED_SECONDS;
      return { start, end, place, lost };
    });
  }

  place(moment) {
    const fold = this.folds[firstWhere(this.folds, ({ start }) => start > moment) - 1];
    if (!fold) return moment;
    return moment >= fold.end ? moment - fold.lost : fold.place + (FOLDED_SECONDS * (moment - fold.start)) / (fold.end - fold.start);
  }

  moment(place) {
    const fold = this.folds[firstWhere(this.folds, (fold) => fold.place > place) - 1];
    if (!fold) return place;
    const share = (place - fold.place) / FOLDED_SECONDS;
    return share >= 1 ? place + fold.lost : fold.start + share * (fold.end - fold.start);
  }

  hides(moment) {
    const fold = this.folds[firstWhere(this.folds, ({ end }) => end > moment)];
    return fold?.start <= moment;
  }
}

// Days, or else weeks or months, each with the labels that it could bear, the longest first.
export function periods(clock, from, until, pixelsPerDay) {
  const unit = pixelsPerDay > 22 ? "day" : pixelsPerDay > 6 ? "week" : "month";
  const dateOf = (local) => new Date(local * 1000);
  const begins = { day: () => true, week: (day) => dateOf(day).getUTCDay() === 1, month: (day) => dateOf(day).getUTCDate() === 1 }[unit];
  let day = Math.floor(clock.local(from) / DAY) * DAY;
  while (!begins(day)) day -= DAY;
  const found = [];
  while (clock.moment(day) < until) {
    let next = day + DAY;
    while (!begins(next)) next += DAY;
    const patterns = unit === "month" ? [clock.monthPattern, "{month}"] : [clock.dayPattern, "{weekday} {day}", "{day}"];
    found.push({ start: clock.moment(day), end: clock.moment(next), labels: patterns.map((pattern) => clock.day(day, pattern)) });
    day = next;
  }
  return found;
}

export const stepFor = (seconds) => STEPS.find((step) => step >= seconds);

export function ticks(clock, from, until, step) {
  const found = [];
  for (let local = Math.ceil(clock.local(from) / step) * step; step && local < clock.local(until); local += step) {
    if (local % DAY) found.push({ moment: clock.moment(local), label: clock.time(local, step < MINUTE) });
  }
  return found;
}
