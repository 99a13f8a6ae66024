// The report's data, as store.py packed it, and helpers for all the scripts.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);
const MISSING = -32768;
const unpacked = new Map();

/** The item with this number: a typed array, a text, or the address of an image. */
function stored(number) {
  if (!unpacked.has(number)) unpacked.set(number, unpack(...DATA.store[number]));
  return unpacked.get(number);
}

async function unpack(kind, base64) {
  const letters = atob(base64);
  const packed = new Uint8Array(letters.length);
  for (let i = 0; i < letters.length; i++) packed[i] = letters.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  if (kind === "text") return new TextDecoder().decode(bytes);
  if (kind === "png") return URL.createObjectURL(new Blob([bytes], { type: "image/png" }));
  const words = new (kind === "i2" ? Uint16Array : Uint32Array)(bytes.length / (kind === "i2" ? 2 : 4));
  for (let i = 0, sum = 0; i < words.length; i++) {
    let step = 0;
    for (let b = 0; b < words.BYTES_PER_ELEMENT; b++) step |= bytes[b * words.length + i] << (8 * b);
    words[i] = sum = (sum + step) | 0;
  }
  return new { i2: Int16Array, u4: Uint32Array, f4: Float32Array, f8: Float64Array }[kind](words.buffer);
}

/** A copy of `object`, with the items that those of its `keys` name in their places. */
async function filled(object, keys) {
  const present = keys.filter((key) => object[key] !== undefined);
  const items = await Promise.all(present.map((key) => stored(object[key])));
  return { ...object, ...Object.fromEntries(present.map((key, i) => [key, items[i]])) };
}

/** A new last child of `parent`. Its `text` is never read as HTML. */
function add(parent, tag, className = "", text = "") {
  const child = parent.appendChild(document.createElement(tag));
  if (className) child.className = className;
  if (tag === "button") child.type = "button";
  child.textContent = text;
  return child;
}

function shown(value, digits = 3) {
  if (Number.isNaN(value)) return "no value";
  const plain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e5);
  return (plain ? String(+value.toPrecision(digits)) : value.toExponential(digits - 1)).replaceAll("-", "−");
}
