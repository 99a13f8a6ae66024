// What is written over the 3D view, with the `pen` of a canvas.

/** Clear the canvas, and draw the global axes. */
function drawTriad(pen, camera) {
  const ratio = pen.canvas.width / camera.width;
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, camera.width, camera.height);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", lineWidth: 1.5 });
  const [right, up] = camera.axes;
  ["#c0392b", "#1e8449", "#1f618d"].forEach((colour, k) => {
    if (Math.hypot(right[k], up[k]) < 0.05) return;
    const at = (length) => [48 + length * right[k], camera.height - 48 - length * up[k]];
    pen.strokeStyle = pen.fillStyle = colour;
    pen.stroke(new Path2D(`M${at(0)}L${at(28)}`));
    pen.fillText("xyz"[k], ...at(28 + 9 / Math.hypot(right[k], up[k])));
  });
}

/** As many names as do not cover each other. Each of `probes` and `nodes` is [name, x, y, z]. */
function drawNames(pen, camera, probes, nodes) {
  Object.assign(pen, { strokeStyle: "#fffd", lineWidth: 3, lineJoin: "round" });
  const [project, taken] = [camera.projection, []];
  const write = (text, place, side, colour) => {
    const [x, y] = project(place);
    if (x < 0 || y < 0 || x > camera.width || y > camera.height || taken.length > 300) return;
    const half = pen.measureText(text).width / 2;
    const spots = (side > 0 ? [1, 2, 3] : [1]).map((row) => [x + side * (half + 9), y + side * 14 * row]);
    const free = spots.find(([a, b]) => !taken.some(([c, d, other]) => Math.abs(a - c) < half + other + 4 && Math.abs(b - d) < 13));
    if (!free) return;
    taken.push([...free, half]);
    pen.fillStyle = colour;
    pen.strokeText(text, ...free);
    pen.fillText(text, ...free);
  };
  for (const [name, ...place] of probes) write(name, place, 1, "#007a59");
  for (const [name, ...place] of nodes) write(name, place, -1, "#44505c");
}
