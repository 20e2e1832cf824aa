/* global element, fixed */
/* exported unpack, drawHeatmap, colourBar */

/** Points along viridis, which grows evenly in lightness for every kind of colour vision. */
const VIRIDIS = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];

async function unpack(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    packed[i] = text.charCodeAt(i);
  }
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Stretches a grid over a rectangle. `share(column, row)` is from 0 to 1, with row 0 at the bottom. */
function drawHeatmap(ctx, columns, rows, share, [left, top, width, height]) {
  const image = new ImageData(columns, rows);
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const position = Math.max(0, Math.min(0.9999, share(column, row))) * (VIRIDIS.length - 1);
      const below = Math.floor(position);
      const at = 4 * ((rows - 1 - row) * columns + column);
      for (let part = 0; part < 3; part++) {
        image.data[at + part] =
          VIRIDIS[below][part] + (position - below) * (VIRIDIS[below + 1][part] - VIRIDIS[below][part]);
      }
      image.data[at + 3] = 255;
    }
  }
  const canvas = element('canvas', {width: columns, height: rows});
  canvas.getContext('2d').putImageData(image, 0, 0);
  ctx.imageSmoothingEnabled = false;
  ctx.drawImage(canvas, left, top, width, height);
}

function colourBar(parent, low, high, unit) {
  const bar = element('canvas', {width: 64, height: 1});
  drawHeatmap(bar.getContext('2d'), 64, 1, (column) => column / 63, [0, 0, 64, 1]);
  parent.replaceChildren(fixed(low, 0), bar, `${fixed(high, 0)} ${unit}`);
}
