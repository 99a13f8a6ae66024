// A parallel projection that turns about the model's upright axis.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

class Camera {
  /** `up` is the number of the upright axis. A `flat` model is first seen nearly face on. */
  constructor(up, flat) {
    Object.assign(this, { up, flat, target: [0, 0, 0], scale: 1, width: 1, height: 1 });
    this.look(null);
  }

  /** Look along the axis with this number or, with null, from the usual oblique direction. */
  look(axis) {
    const quarter = Math.PI / 2;
    if (axis === null) [this.turn, this.tilt] = this.flat ? [0.3, 0.22] : [0.55, 0.42];
    else [this.turn, this.tilt] = axis === 0 ? [quarter, 0] : [0, axis === this.up ? quarter : 0];
  }

  /** The directions in space of the screen's right and up, and of the viewer. */
  get axes() {
    const [c, s] = [Math.cos(this.turn), Math.sin(this.turn)];
    const [C, S] = [Math.cos(this.tilt), Math.sin(this.tilt)];
    const rows = [[c, 0, -s], [-s * S, C, -c * S], [s * C, S, c * C]];
    return this.up === 2 ? rows.map(([x, y, z]) => [x, -z, y]) : rows;
  }

  /** A function from a place in m to pixels from the upper left corner. */
  get projection() {
    const [right, up] = this.axes;
    const left = this.width / 2 - this.scale * dot(right, this.target);
    const top = this.height / 2 + this.scale * dot(up, this.target);
    return (place) => [left + this.scale * dot(right, place), top - this.scale * dot(up, place)];
  }

  /** Fill the stage with `places` (x, y, z, x, …), leaving a `margin` in m all round. */
  fit(places, margin) {
    const axes = this.axes;
    const low = [Infinity, Infinity, Infinity];
    const high = low.map((value) => -value);
    for (let i = 0; i < places.length; i += 3) {
      axes.forEach((axis, k) => {
        const along = axis[0] * places[i] + axis[1] * places[i + 1] + axis[2] * places[i + 2];
        low[k] = Math.min(low[k], along);
        high[k] = Math.max(high[k], along);
      });
    }
    const spans = high.map((value, k) => value - low[k] + 2 * margin);
    const middle = high.map((value, k) => (value + low[k]) / 2);
    this.depth = Math.hypot(...spans) || 1;
    this.target = [0, 1, 2].map((k) => dot(middle, axes.map((axis) => axis[k])));
    const least = 1e-4 * this.depth;
    this.scale = 0.86 * Math.min(this.width / Math.max(spans[0], least), this.height / Math.max(spans[1], least));
  }

  rotate(dx, dy) {
    this.turn -= 0.008 * dx;
    this.tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.tilt + 0.008 * dy));
  }

  pan(dx, dy) {
    const [right, up] = this.axes;
    this.target = this.target.map((value, k) => value + (dy * up[k] - dx * right[k]) / this.scale);
  }

  /** Enlarge by a `factor` about a pixel. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale *= factor;
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** Follow the mouse, fingers and keys on `stage`, and call `moved` after each change. */
  static steer(stage, current, moved) {
    const pointers = new Map();
    stage.oncontextmenu = (event) => event.preventDefault();
    stage.onpointerdown = (event) => {
      stage.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    stage.onpointerup = stage.onpointercancel = (event) => pointers.delete(event.pointerId);
    stage.addEventListener("pointermove", (event) => {
      if (!pointers.has(event.pointerId)) return;
      const [was, now] = [pointers.get(event.pointerId), [event.offsetX, event.offsetY]];
      const [dx, dy] = [now[0] - was[0], now[1] - was[1]];
      const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
      pointers.set(event.pointerId, now);
      if (other) {
        const apart = (place) => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
        current().pan(dx / 2, dy / 2);
        current().zoom(apart(now) / apart(was), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
      } else if (event.shiftKey || event.buttons > 1) current().pan(dx, dy);
      else current().rotate(dx, dy);
      moved();
    });
    stage.addEventListener("wheel", (event) => {
      event.preventDefault();
      current().zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.offsetX, event.offsetY);
      moved();
    }, { passive: false });
    stage.onkeydown = (event) => {
      const way = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      const factor = { "+": 1.25, "=": 1.25, "-": 0.8 }[event.key];
      if (event.ctrlKey || event.metaKey || !(way || factor)) return;
      if (factor) current().zoom(factor);
      else if (event.shiftKey) current().pan(...way);
      else current().rotate(...way);
      event.preventDefault();
      moved();
    };
  }
}
