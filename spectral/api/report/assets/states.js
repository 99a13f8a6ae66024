// The states of a scene: their values at a phase, and the colours that show them.

/** A state, with each channel's rounded `re` and `im` parts unpacked. */
async function unpackedState(state) {
  return { ...state, channels: await Promise.all(state.channels.map((channel) => filled(channel, ["re", "im"]))) };
}

/** What a scene can be coloured by, each with the `name`s of its `parts`. A size has no sign. */
function colourings(states) {
  const channels = new Map(states.flatMap((state) => state.channels.map((channel) => [channel.name, channel])));
  const motions = [...channels.values()].filter((channel) => "dof" in channel).sort((a, b) => a.dof - b.dof);
  const others = [...channels.values()].filter((channel) => !("dof" in channel));
  const sizes = ["translation", "rotation"].flatMap((name, half) => {
    const parts = motions.filter((channel) => Math.floor(channel.dof / 3) === half);
    return parts.length ? [{ name, unit: parts[0].unit, size: true, parts: parts.map((part) => part.name) }] : [];
  });
  return [...sizes, ...[...motions, ...others].map(({ name, unit }) => ({ name, unit, parts: [name] }))];
}

/** One channel's real and imaginary parts at a station. */
function valueAt({ re, im, step }, station) {
  if (re && re[station] === MISSING) return [NaN, NaN];
  return [re ? step * re[station] : 0, im ? step * im[station] : 0];
}

/** Write Re(value × (c + is)) of a channel into every `stride`th place of `into`, from `first`. */
function writeChannel({ re, im, step }, [c, s], count, into, stride, first) {
  for (let i = 0; i < count; i++) {
    const real = re ? re[i] : 0;
    into[i * stride + first] = real === MISSING ? NaN : step * (c * real - (im ? s * im[i] : 0));
  }
}

/** A colouring's amplitude at each station: of a vector, the half-length of the ellipse that it traces. */
function amplitudes(state, colouring, count) {
  const parts = state.channels.filter((channel) => colouring.parts.includes(channel.name));
  const found = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let aa = 0, bb = 0, ab = 0;
    for (const { re, im, step } of parts) {
      const a = re ? (re[i] === MISSING ? NaN : step * re[i]) : 0;
      const b = im ? step * im[i] : 0;
      aa += a * a;
      bb += b * b;
      ab += a * b;
    }
    found[i] = Math.sqrt(bb ? (aa + bb) / 2 + Math.hypot((aa - bb) / 2, ab) : aa);
  }
  return found;
}

const largest = (values) => values.reduce((most, value) => (value > most ? value : most), 0);

/** Where a history's colours end, so that a blow's first moments do not bleach all that follows. */
function usualPeak(states, colouring, count) {
  const peaks = states.map((state) => largest(amplitudes(state, colouring, count)));
  const most = largest(peaks);
  const telling = peaks.filter((peak) => peak >= 0.05 * most).sort((a, b) => a - b);
  const limit = telling[Math.floor(0.75 * telling.length)];
  return { limit, passed: most > 1.01 * limit };
}

/** Fill a renderer's `motions` with a state times the complex `factor`, in the colours of `paint`. */
function writeState(motions, count, state, factor, paint) {
  motions.fill(0);
  for (const channel of state.channels) {
    if ("dof" in channel) writeChannel(channel, factor, count, motions, 8, channel.dof + (channel.dof > 2));
    if (paint && !paint.size && channel.name === paint.name) writeChannel(channel, factor, count, motions, 8, 3);
  }
  for (let i = 0, at = 0; i < count; i++, at += 8) {
    const share = !paint ? NaN : paint.size ? paint.sizes[i] / paint.limit : 0.5 + motions[at + 3] / paint.limit / 2;
    motions[at + 3] = Number.isNaN(share) ? -1 : Math.max(share, 0);
    motions[at + 7] = Number.isNaN(motions[at] + motions[at + 1] + motions[at + 2]);
    for (let k = 0; k < 7; k++) if (Number.isNaN(motions[at + k])) motions[at + k] = 0;
  }
}
