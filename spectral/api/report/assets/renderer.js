// Draws layers of triangles and lines with WebGL 2.
//
// plotly's 3D meshes are rebuilt in script for every frame, which is too slow for a large frame.
// Here they are sent once. A frame sends only the stations' motions, and the shader moves the rest.

const ROW = 1024; // stations in a row of a texture
const ROLES = { structure: 0, rigid: 1, symbol: 2 };
// Five colours each, from the lowest value to the highest.
const SIZES = ["#a9bccb", "#3f8fc4", "#2fae9b", "#efc03a", "#d5480f"];
const SIGNED = ["#12508f", "#66a6d2", "#e4e4e2", "#ee9068", "#a8142a"];

const VERTEX_SHADER = `#version 300 es
uniform highp sampler2D places, motions;
uniform mat3 axes;
uniform vec3 target, zoom;
uniform float gain, swell, behind;
uniform int role;
layout(location = 0) in vec3 arm;
layout(location = 1) in float station;
layout(location = 2) in float other;
layout(location = 3) in float share;
out vec3 seen;
out float value, lost;
ivec2 texel(float number, int size, int part) {
  return ivec2(int(number) % ${ROW} * size + part, int(number) / ${ROW});
}
void main() {
  vec4 moved = texelFetch(motions, texel(station, 2, 0), 0);
  vec4 turned = texelFetch(motions, texel(station, 2, 1), 0);
  vec3 turn = gain * turned.xyz, lever = arm;
  value = moved.w;
  lost = turned.w;
  if (role == 0) {
    // Rodrigues' formula, so that a section keeps its shape however far it is turned.
    float angle = length(turn);
    vec3 axis = turn / max(angle, 1e-12);
    lever *= swell;
    lever = lever * cos(angle) + cross(axis, lever) * sin(angle) + axis * dot(axis, lever) * (1. - cos(angle));
  } else if (role == 1) {
    lever += cross(turn, arm);
  } else if (share > 0.) {
    moved = mix(moved, texelFetch(motions, texel(other, 2, 0), 0), share);
    lost += texelFetch(motions, texel(other, 2, 1), 0).w;
  }
  seen = (texelFetch(places, texel(station, 1, 0), 0).xyz - target + lever + gain * moved.xyz) * axes;
  gl_Position = vec4(seen * zoom + vec3(0, 0, behind), 1);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform vec3 colour, ramp[5];
uniform bool lit, ramped;
uniform highp int role;
in vec3 seen;
in float value, lost;
out vec4 pixel;
void main() {
  vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
  if (role != 0 && lost > 0.) discard;
  float along = 4. * clamp(value, 0., 1.);
  int stop = min(int(along), 3);
  vec3 own = ramped && value > -.5 ? mix(ramp[stop], ramp[stop + 1], along - float(stop)) : colour;
  float light = .5 + .42 * max(dot(normal, vec3(-.35, .75, .56)), 0.) + .24 * normal.z;
  pixel = vec4(lit ? own * light : own * .85, 1);
}`;

const rgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);

class Renderer {
  constructor(canvas) {
    const gl = (this.gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true }));
    if (!gl) throw new Error("The 3D view needs WebGL 2, which this browser does not offer.");
    this.program = gl.createProgram();
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    if (!gl.getProgramParameter(this.program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(this.program));
    gl.useProgram(this.program);
    gl.enable(gl.DEPTH_TEST);
    ["places", "motions"].forEach((name, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
      this.set("1i", name, unit);
    });
    this.buffers = [];
    this.layers = [];
  }

  set(kind, name, ...values) {
    this.gl[`uniform${kind}`](this.gl.getUniformLocation(this.program, name), ...values);
  }

  /** Take the `layers` of a scene, whose `count` stations have all x, then y, then z in `stations`. */
  load(layers, stations, count) {
    const gl = this.gl;
    this.buffers.splice(0).forEach((buffer) => gl.deleteBuffer(buffer));
    this.layers.forEach((layer) => gl.deleteVertexArray(layer.array));
    this.rows = Math.ceil(count / ROW);
    const places = new Float32Array(4 * ROW * this.rows);
    for (let i = 0; i < count; i++) for (let k = 0; k < 3; k++) places[4 * i + k] = stations[k * count + i];
    this.upload(0, places);
    /** For each station: its translation, its place on the ramp or −1, its rotation, and 1 if it is lost. */
    this.motions = new Float32Array(8 * ROW * this.rows);
    this.layers = layers.map((layer) => {
      const array = gl.createVertexArray();
      gl.bindVertexArray(array);
      this.buffer(gl.ELEMENT_ARRAY_BUFFER, layer.cells);
      [layer.arm, layer.station, layer.other, layer.share].forEach((values, location) => {
        if (!values) return;
        this.buffer(gl.ARRAY_BUFFER, new Float32Array(values));
        gl.enableVertexAttribArray(location);
        gl.vertexAttribPointer(location, location ? 1 : 3, gl.FLOAT, false, 0, 0);
      });
      return { ...layer, array };
    });
  }

  buffer(target, values) {
    this.buffers.push(this.gl.createBuffer());
    this.gl.bindBuffer(target, this.buffers.at(-1));
    this.gl.bufferData(target, values, this.gl.STATIC_DRAW);
  }

  upload(unit, values) {
    const gl = this.gl;
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, values.length / 4 / this.rows, this.rows, 0, gl.RGBA, gl.FLOAT, values);
  }

  /** Wait until all that was sent is drawn. */
  finish() {
    this.gl.readPixels(0, 0, 1, 1, this.gl.RGBA, this.gl.UNSIGNED_BYTE, new Uint8Array(4));
  }

  /** Draw the layers that are not `hidden`, with motions times `gain` and sections times `swell`.
   * The structure takes the colours of a `ramp` if there is one, and shows its place at `rest`.
   * A `draft` has only its lines. */
  draw(camera, { gain, swell, ramp, hidden, rest, draft }) {
    const gl = this.gl;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    this.upload(1, this.motions);
    this.set("Matrix3fv", "axes", false, camera.axes.flat());
    this.set("3fv", "target", camera.target);
    this.set("3f", "zoom", (2 * camera.scale) / camera.width, (2 * camera.scale) / camera.height, -0.2 / camera.depth);
    this.set("1f", "swell", swell);
    if (ramp) this.set("3fv", "ramp", ramp.flatMap(rgb));
    for (const layer of this.layers) {
      const structure = layer.role === "structure";
      const lines = layer.corners === 2;
      const paint = (colour, times, ramped, behind) => {
        this.set("3fv", "colour", rgb(colour));
        this.set("1f", "gain", times);
        this.set("1i", "ramped", ramped);
        this.set("1f", "behind", behind);
        gl.drawElements(lines ? gl.LINES : gl.TRIANGLES, layer.cells.length, gl.UNSIGNED_INT, 0);
      };
      gl.bindVertexArray(layer.array);
      this.set("1i", "role", ROLES[layer.role]);
      this.set("1i", "lit", !lines);
      // A line on a surface stays in front of it by a pixel. With polygon offsets, a software renderer
      // would let hidden lines show through the seams.
      const nearer = layer.front ? 0.4 : lines ? 0.2 / (camera.depth * camera.scale) : 0;
      if (draft && structure ? lines : !hidden.has(layer.name)) paint(layer.colour, gain, structure && !!ramp, -nearer);
      if (structure && lines && rest && gain && !draft) paint("#d5dbe2", 0, false, 0.4);
    }
  }
}
