// The 3D view and its controls. One player serves every page, since a browser has few WebGL contexts.

const PHASES = 72; // steps of the clock in one cycle
const CYCLE_SECONDS = 1.8;
const HISTORY_SECONDS = 10;
const FEW_NAMES = 40;
// A frame of more triangles that takes longer than this to draw moves as lines, as with no graphics card.
const MANY_TRIANGLES = 40000;
const SLOW_MILLISECONDS = 100;

class Player {
  constructor() {
    this.root = document.getElementById("player").content.firstElementChild.cloneNode(true);
    this.find = (name) => this.root.querySelector(`.${name}`);
    this.renderer = new Renderer(this.find("solid"));
    this.hidden = new Set();
    this.find("solid").addEventListener("webglcontextlost", () => {
      add(this.find("notes"), "p", "error", "The browser has stopped the 3D view. Reload the page.");
    });
    const stage = this.find("stage");
    Camera.steer(stage, () => this.camera, () => {
      clearTimeout(this.steering);
      this.steering = setTimeout(() => {
        this.steering = 0;
        this.redraw();
      }, 400);
      this.redraw();
    });
    new ResizeObserver(() => this.redraw()).observe(stage);
    stage.addEventListener("pointermove", (event) => this.point(event.buttons ? null : event));
    stage.onpointerleave = () => this.point(null);
    stage.ondblclick = (event) => {
      const station = this.nearest(event.offsetX, event.offsetY);
      if (station < 0) this.fit();
      else this.camera.target = this.place(station);
      this.redraw();
    };
    for (const button of this.find("views").children) {
      button.onclick = () => {
        this.camera.look(button.dataset.along ? +button.dataset.along : null);
        this.fit();
        this.redraw();
      };
    }
    for (const name of ["amplitude", "sections", "names", "rest"]) this.find(name).oninput = () => this.redraw();
    this.find("play").onclick = () => this.play(!this.playing);
    this.find("state").onchange = () => this.choose();
    this.find("colour").onchange = (event) => {
      this.wanted = event.target.value;
      this.recolour();
    };
    this.find("clock").oninput = (event) => {
      this.clock = +event.target.value;
      this.play(false);
    };
  }

  static async unpack(scene) {
    const layers = scene.layers.map((layer) => filled(layer, ["cells", "station", "arm", "other", "share"]));
    const [whole, nodes, ...parts] = await Promise.all([
      filled(scene, ["stations", "owner", "names"]),
      scene.nodes.length ? stored(scene.nodes[1]) : "",
      Promise.all(layers),
      Promise.all(scene.states.map(unpackedState)),
    ]);
    const named = { names: whole.names.split("\0"), nodeNames: nodes ? nodes.split("\0") : [] };
    return { ...whole, ...named, layers: parts[0], states: parts[1], count: whole.stations.length / 3 };
  }

  /** Show an unpacked `scene` in `parent`. Another view of the `same` analysis keeps its mode and angle. */
  show(parent, scene, same) {
    const [state, colour] = [this.find("state"), this.find("colour")];
    const [chosen, history] = [same ? state.selectedIndex : 0, scene.kind === "history"];
    parent.append(this.root);
    this.scene = scene;
    this.renderer.load(scene.layers, scene.stations, scene.count);
    this.colourings = colourings(scene.states);
    this.usual = new Map();
    const triangles = scene.layers.reduce((sum, layer) => sum + (layer.corners === 3) * layer.cells.length, 0) / 3;
    // The quicker of the first two frames tells the pace, since the first also prepares the shaders.
    this.paces = scene.sections && triangles > MANY_TRIANGLES ? [] : [0, 0];
    if (!same) this.wanted = null;
    state.replaceChildren(...scene.states.map((each) => new Option(each.label)));
    state.selectedIndex = Math.max(0, Math.min(chosen, scene.states.length - 1));
    colour.replaceChildren(...this.colourings.map((each) => new Option(each.name, each.name)), new Option("none", ""));
    state.hidden = history || scene.kind === "static";
    this.find("results").hidden = scene.kind === "model";
    this.find("has-sections").hidden = !scene.sections;
    this.find("has-names").hidden = !scene.nodeNames.length && !scene.probes.length;
    this.find("names").checked = scene.kind === "model" && scene.nodeNames.length + scene.probes.length <= FEW_NAMES;
    for (const part of this.root.querySelectorAll(".moves")) part.hidden = !scene.states.some((each) => each.gain);
    this.find("amplitude").value = 0;
    this.find("clock").max = history ? scene.states.length - 1 : PHASES - 1;
    this.find("notes").replaceChildren();
    for (const note of scene.notes) add(this.find("notes"), "p", "note", note);
    this.listLayers();
    this.camera ??= new Camera(scene.up, scene.flat);
    this.fit();
    this.choose();
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.play(same ? this.playing : !calm && scene.kind !== "model" && scene.kind !== "static");
  }

  listLayers() {
    this.find("legend").replaceChildren();
    for (const [name, colour] of new Map(this.scene.layers.map((layer) => [layer.name, layer.colour]))) {
      const button = add(this.find("legend"), "button");
      add(button, "i").style.background = colour;
      button.append(name);
      button.setAttribute("aria-pressed", !this.hidden.has(name));
      button.onclick = () => {
        if (!this.hidden.delete(name)) this.hidden.add(name);
        button.setAttribute("aria-pressed", !this.hidden.has(name));
        this.redraw();
      };
    }
  }

  /** Take the stage's size, and frame everything at rest with room to move. */
  fit() {
    const { layers, stations, count, states } = this.scene;
    const places = new Float32Array(layers.reduce((sum, layer) => sum + layer.arm.length, 0));
    let at = 0;
    for (const { arm, station } of layers) {
      for (let i = 0; i < arm.length; i++) places[at++] = arm[i] + stations[(i % 3) * count + station[Math.floor(i / 3)]];
    }
    this.measure();
    this.camera.fit(places, 0.6 * largest(states.map((state) => state.gain * state.peak)));
  }

  measure() {
    const { clientWidth: width, clientHeight: height } = this.find("stage");
    Object.assign(this.camera, { width, height });
    const size = [width, height].map((pixels) => Math.round(pixels * Math.min(devicePixelRatio, 2)));
    for (const canvas of [this.find("solid"), this.find("overlay")]) {
      if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    }
  }

  get state() {
    const { kind, states } = this.scene;
    return states[kind === "history" ? Math.floor(this.clock) : this.find("state").selectedIndex];
  }

  /** Start the chosen state as it peaks, or a history at its beginning. */
  choose() {
    const { kind, states } = this.scene;
    this.clock = 0;
    const telling = kind === "history" ? states[states.length >> 1] : this.state;
    const has = (name) => name === "" || this.colourings.some((each) => each.name === name);
    this.find("colour").value = [this.wanted, telling?.colour, this.colourings[0]?.name, ""].find(has);
    this.recolour();
  }

  recolour() {
    this.colouring = this.colourings.find((each) => each.name === this.find("colour").value);
    this.paint = null;
    this.redraw();
  }

  /** The colouring of the present state, with its `sizes` and the `limit` of its scale. */
  painted() {
    const { colouring, state, scene } = this;
    if (!colouring || this.paint?.state === state) return this.paint;
    const sizes = amplitudes(state, colouring, scene.count);
    if (scene.kind === "history" && !this.usual.has(colouring)) {
      this.usual.set(colouring, usualPeak(scene.states, colouring, scene.count));
    }
    const { limit, passed } = this.usual.get(colouring) ?? { limit: largest(sizes) };
    const ramp = colouring.size ? SIZES : SIGNED;
    this.find("name").textContent = colouring.name + (this.unit(colouring) ? ` (${this.unit(colouring)})` : "");
    this.find("high").textContent = (passed ? "≥ " : "") + shown(limit);
    this.find("low").textContent = colouring.size ? "0" : (passed ? "≤ " : "") + shown(-limit);
    this.root.querySelector(".scale i").style.background = `linear-gradient(to top, ${ramp})`;
    return (this.paint = { ...colouring, state, sizes, ramp, limit: limit || 1 });
  }

  unit({ unit }) {
    return this.scene.kind === "modes" ? "relative" : unit === "1" ? "" : unit;
  }

  play(playing) {
    this.playing = playing;
    this.find("play").textContent = playing ? "Pause" : "Play";
    this.before = null;
    this.redraw();
  }

  redraw() {
    this.request ||= requestAnimationFrame((now) => {
      this.request = 0;
      if (!this.root.offsetParent) return;
      if (this.playing) {
        const history = this.scene.kind === "history";
        const steps = +this.find("clock").max + 1;
        const rate = (10 ** this.find("speed").value * steps) / (history ? Math.min(HISTORY_SECONDS, steps / 5) : CYCLE_SECONDS);
        // A slow screen gets slow motion, which reads better than leaps.
        this.clock = (this.clock + rate * Math.min((now - (this.before ?? now)) / 1000, 0.15)) % steps;
        this.before = now;
        this.redraw();
      }
      this.draw();
    });
  }

  draw() {
    const { scene, state } = this;
    const [paint, swell] = [this.painted(), scene.sections ? 10 ** this.find("sections").value : 1];
    const angle = (2 * Math.PI * this.clock) / PHASES + (state?.phase ?? 0);
    // A static load is eased off and on again.
    const factor = { history: [1, 0], static: [(1 + Math.cos(angle)) / 2, 0] }[scene.kind] ?? [Math.cos(angle), Math.sin(angle)];
    this.gain = +((state?.gain ?? 0) * 10 ** this.find("amplitude").value).toPrecision(2);
    writeState(this.renderer.motions, scene.count, state ?? { channels: [] }, factor, paint);
    this.measure();
    const look = { gain: this.gain, swell, ramp: paint?.ramp, hidden: this.hidden, rest: this.find("rest").checked };
    const draft = this.paces.length > 1 && Math.min(...this.paces) > SLOW_MILLISECONDS && (this.playing || this.steering);
    const start = performance.now();
    this.renderer.draw(this.camera, { ...look, draft });
    if (this.paces.length < 2) {
      this.renderer.finish();
      this.paces.push(performance.now() - start);
    }
    const details = [
      this.gain && scene.kind !== "modes" ? `motion × ${shown(this.gain)}` : "",
      scene.kind === "steady" ? `phase ${Math.round((angle * 180) / Math.PI + 360) % 360}°` : "",
      draft ? "sections show when it is still" : swell > 1 ? `sections × ${shown(swell, 2)}` : "",
    ];
    const label = scene.kind === "static" ? `${Math.round(100 * factor[0])} % of the load` : state?.label;
    this.find("caption").textContent = [label, details.filter(Boolean).join(", ")].filter(Boolean).join("\n");
    this.find("scale").hidden = !paint || !scene.layers.some((layer) => layer.role === "structure");
    this.find("clock").value = Math.floor(this.clock);
    this.root.querySelector("output").textContent = swell > 1 ? `× ${shown(swell, 2)}` : "true size";
    const pen = this.find("overlay").getContext("2d");
    drawTriad(pen, this.camera);
    if (this.find("names").checked) {
      const nodes = scene.nodeNames.map((name, k) => [name, ...this.place(scene.nodes[0] + k)]);
      drawNames(pen, this.camera, this.hidden.has("probe") ? [] : scene.probes, nodes);
    }
    this.read();
  }

  /** Where a station is drawn, in m from the scene's centre. */
  place(station, gain = this.gain) {
    const { stations, count } = this.scene;
    return [0, 1, 2].map((k) => stations[k * count + station] + gain * this.renderer.motions[8 * station + k]);
  }

  /** The station that is drawn nearest to a pixel, or −1 if none is near.
   * A node wins over the end of a member, unless the colours show what only members have. */
  nearest(x, y) {
    const project = this.camera.projection;
    const alongMembers = this.colouring && !this.colouring.size && !/^[ur][xyz]$/.test(this.colouring.name);
    let [best, least] = [-1, 30];
    for (let station = 0; station < this.scene.count - 1; station++) {
      if (alongMembers && this.renderer.motions[8 * station + 3] < 0) continue;
      const [a, b] = project(this.place(station));
      const distance = Math.hypot(a - x, b - y);
      if (distance <= least + 1e-3) [best, least] = [station, distance];
    }
    return best;
  }

  point(event) {
    this.pointed = event && { station: this.nearest(event.offsetX, event.offsetY), x: event.offsetX, y: event.offsetY };
    this.read();
  }

  /** Say what is under the pointer, and its values in the present state. */
  read() {
    const [box, { scene, state, pointed, camera }] = [this.find("readout"), this];
    box.hidden = !pointed || pointed.station < 0 || pointed.station >= scene.count - 1;
    if (box.hidden) return;
    const { station, x, y } = pointed;
    const place = this.place(station, 0).map((value, k) => +(value + scene.centre[k]).toFixed(5 - Math.floor(Math.log10(camera.depth))));
    const values = (state?.channels ?? []).map((channel) => {
      const [re, im] = valueAt(channel, station);
      const phase = channel.im && (re || im) ? ` at ${Math.round((Math.atan2(im, re) * 180) / Math.PI)}°` : "";
      return `${channel.name} = ${shown(phase ? Math.hypot(re, im) : re)} ${scene.kind === "modes" || Number.isNaN(re) ? "" : this.unit(channel)}${phase}`;
    });
    box.textContent = [scene.names[scene.owner[station]], `at [${place.map((value) => shown(value, 7)).join(", ")}] m`, ...values].join("\n");
    box.style.left = `${x < camera.width / 2 ? x + 16 : x - 16 - box.offsetWidth}px`;
    box.style.top = `${Math.max(0, Math.min(y + 12, camera.height - box.offsetHeight - 4))}px`;
  }
}
