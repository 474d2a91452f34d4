// @ts-check
// A survey's map as pictures, and the key to their colours.

/**
 * @typedef {import("../stage.js").Paint} Paint
 * @typedef {{low: number, high: number, levels: string}} Layer `levels` is Base64: 0 is off the map, and 1 to 255 run from low to high.
 * @typedef {"estimate" | "uncertainty" | "change"} LayerName
 * @typedef {{cornerM: number[], cellM: number, columns: number, rows: number, estimate: Layer, uncertainty: Layer,
 *   change?: Layer}} SurveyMap
 */

/** Stops of viridis, cividis and ColorBrewer's RdBu, which all read rightly with the common sorts of colour blindness. */
const SCALES = {
  estimate: { title: "Estimate", stops: [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725] },
  uncertainty: { title: "Standard deviation", stops: [0x00224e, 0x434e6c, 0x7d7c78, 0xbcae6c, 0xfee838] },
  change: { title: "Change", stops: [0x0571b0, 0x92c5de, 0xf7f7f7, 0xf4a582, 0xca0020] },
};

const KEY_WIDTH_PX = 130;

/** @type {WeakMap<Layer, OffscreenCanvas>} */
const pictures = new WeakMap();

/** Red, green and blue at a share of the way along a scale. @param {LayerName} name @param {number} share */
function shade(name, share) {
  const { stops } = SCALES[name];
  const along = share * (stops.length - 1);
  const below = Math.min(Math.floor(along), stops.length - 2);
  return [16, 8, 0].map(
    shift => ((stops[below] >> shift) & 255) * (below + 1 - along) + ((stops[below + 1] >> shift) & 255) * (along - below),
  );
}

/**
 * One pixel for each cell. Cells just off the map take a neighbour's colour if a clip will trim them.
 * @param {SurveyMap} map
 * @param {LayerName} name
 * @param {Layer} layer
 * @param {boolean} bleed
 */
function pictureOf({ columns, rows }, name, layer, bleed) {
  const known = pictures.get(layer);
  if (known) return known;
  const levels = Uint8Array.from(atob(layer.levels), letter => letter.charCodeAt(0));
  const image = new ImageData(columns, rows);
  const around = bleed ? [0, -1, 1, -columns, columns, -columns - 1, -columns + 1, columns - 1, columns + 1] : [0];
  levels.forEach((_, cell) => {
    const level = around
      .filter(step => Math.abs(((cell + step) % columns) - (cell % columns)) <= 1)
      .map(step => levels[cell + step])
      .find(near => near > 0);
    if (level) image.data.set([...shade(name, (level - 1) / 254), 255], 4 * cell);
  });
  const picture = new OffscreenCanvas(columns, rows);
  picture.getContext("2d")?.putImageData(image, 0, 0);
  pictures.set(layer, picture);
  return picture;
}

/** @param {Paint} paint @param {SurveyMap} map @param {LayerName} name @param {Path2D | null} floor To clip it to. */
export function drawLayer({ context }, map, name, floor) {
  const layer = map[name];
  if (!layer) return;
  context.save();
  if (floor) context.clip(floor, "evenodd");
  context.drawImage(
    pictureOf(map, name, layer, Boolean(floor)),
    map.cornerM[0],
    map.cornerM[1],
    map.columns * map.cellM,
    map.rows * map.cellM,
  );
  context.restore();
}

/**
 * A layer's scale of colours, in a bottom corner of the stage. An inset also shows the layer itself, small.
 * @param {Paint} paint @param {SurveyMap} map @param {LayerName} name @param {string} unit @param {{floor: Path2D | null}} [inset]
 */
export function drawKey(paint, map, name, unit, inset) {
  if (paint.small) return;

  const { context, px, visible, colours } = paint;
  const layer = map[name];
  const width = KEY_WIDTH_PX * px;
  if (!layer) return;
  const left = inset ? visible.maxX - width - 24 * px : visible.minX + 24 * px;
  const bottom = visible.minY + 28 * px;
  const shrink = width / (Math.max(map.columns, map.rows) * map.cellM);
  const insetHeight = inset ? map.rows * map.cellM * shrink + 8 * px : 0;
  Object.assign(context, { fillStyle: colours.canvas, globalAlpha: 0.85 });
  context.fillRect(left - 18 * px, bottom - 22 * px, width + 36 * px, 52 * px + insetHeight);
  context.globalAlpha = 1;

  const ramp = context.createLinearGradient(left, 0, left + width, 0);
  for (const share of [0, 0.25, 0.5, 0.75, 1]) ramp.addColorStop(share, `rgb(${shade(name, share).join(" ")})`);
  context.fillStyle = ramp;
  context.fillRect(left, bottom, width, 8 * px);
  paint.text(`${SCALES[name].title}${unit ? ` (${unit})` : ""}`, left + width / 2, bottom + 19 * px, colours.text);
  const range = layer.high - layer.low;
  const decimals = Math.min(20, Math.max(0, 1 - Math.floor(Math.log10(range))));
  for (const share of [0, 0.5, 1])
    paint.text(`${+(layer.low + range * share).toFixed(decimals)}`, left + width * share, bottom - 10 * px, colours.muted);
  if (!inset) return;

  context.save();
  context.transform(shrink, 0, 0, shrink, left - map.cornerM[0] * shrink, bottom + 32 * px - map.cornerM[1] * shrink);
  drawLayer(paint, map, name, inset.floor);
  context.restore();
}
