// @ts-check
// Sorts the files of a map that are dropped on the set-up page into the layout and those that go with it.

/**
 * @typedef {{name: string, blob: Blob, text: string | null}} Dropped An image has no text.
 * @typedef {{names: string[], layout?: string, files: Record<string, string>, unused: string[], missing?: string}} DroppedLayout
 */

/** The server's limit for one file, once it is unpacked. */
const LARGEST_BYTES = 64 << 20;

/** @type {Dropped[]} Those of earlier drops, which wait for the rest of their map. */
let earlier = [];

/** @param {Dropped} file */
const isImage = file => file.text === null;

/** The image that a ROS map's YAML names, without its folders. @param {Dropped} file */
const imageOf = file => file.text?.match(/^image[ \t]*:[ \t]*["']?(?:[^\n#]*[/\\])?([^\r\n"'#]*)/m)?.[1].trim();

/** @param {Dropped} file */
const isMask = file => imageOf(file) !== undefined && /keep.?out|mask/i.test(file.name);

/** @param {Dropped} file */
const isGeoJson = file => /"Feature(Collection)?"/.test(file.text ?? "");

/** As editors on any system save it. @param {Uint8Array} bytes */
function decode(bytes) {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** @param {File} file @returns {Promise<Dropped>} */
async function read(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const isPicture = /\.(png|p[gpbn]m|jpe?g|bmp|gif|tiff?)$/i.test(file.name);
  return { name: file.name, blob: new Blob([bytes]), text: isPicture ? null : decode(bytes) };
}

/** A map's image shrinks some forty times, which brings the largest within a request. @param {Dropped} file */
async function packed({ blob }) {
  const bytes = new Uint8Array(await new Response(blob.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer());
  return btoa(Array.from(bytes, byte => String.fromCharCode(byte)).join(""));
}

/** A ROS map's own YAML comes before its mask's and its route graph. @param {Dropped[]} files */
const mainOf = files => files.find(file => imageOf(file) && !isMask(file)) ?? files.find(imageOf) ?? files.find(file => !isImage(file));

/** @param {Dropped[]} files @param {Dropped | undefined} main */
function whatIsMissing(files, main) {
  const images = files.filter(isImage);
  const maps = files.filter(imageOf);
  if (!main) return `${images[0].name} is only a picture. Drop its map's YAML too, which gives the scale and the origin.`;
  if (images.length >= maps.length) return undefined;

  const lacking = maps.find(map => !images.some(image => image.name.toLowerCase() === imageOf(map)?.toLowerCase())) ?? main;
  return `${lacking.name} names the image ${imageOf(lacking)}. Drop that too.`;
}

/** Whether a drop adds to the files before it, and begins no other map. @param {Dropped[]} dropped */
function addsToEarlier(dropped) {
  const main = mainOf(earlier);
  if (!main) return dropped.some(imageOf);
  return imageOf(main) !== undefined && dropped.every(file => isImage(file) || isMask(file) || /"startid"/.test(file.text ?? ""));
}

/** @param {HTMLInputElement} input @param {boolean} afresh Forgets earlier drops. @returns {Promise<DroppedLayout | null>} */
export async function sortFiles(input, afresh) {
  const chosen = [...(input.files ?? [])];
  const tooLarge = chosen.find(file => file.size > LARGEST_BYTES);
  const dropped = tooLarge ? [] : await Promise.all(chosen.map(read));

  // Otherwise the same file, dropped again once it is mended, would be no change.
  input.value = "";
  if (tooLarge) return { names: [], files: {}, unused: [], missing: `${tooLarge.name} is over the limit of ${LARGEST_BYTES >> 20} MB.` };
  if (dropped.length === 0) return null;

  const kept = !afresh && addsToEarlier(dropped) ? earlier.filter(old => !dropped.some(file => file.name === old.name)) : [];
  const files = [...kept, ...dropped];
  earlier = files;

  const main = mainOf(files);
  const isRos = !main || imageOf(main) !== undefined;
  const others = files.filter(file => file !== main && isRos && (isImage(file) || imageOf(file) || isGeoJson(file)));
  const used = main ? [main, ...others] : others;
  return {
    names: used.map(file => file.name),
    layout: main?.text ?? undefined,
    files: Object.fromEntries(await Promise.all(others.map(async file => [file.name, await packed(file)]))),
    unused: files.filter(file => !used.includes(file)).map(file => file.name),
    missing: whatIsMissing(files, main),
  };
}
