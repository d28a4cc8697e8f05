// Names appear wherever they cover no node and no other name.

const CELL = 4,
  TEXT_HEIGHT = 12,
  MOST_TRIED = 1500,
  LONGEST_LABEL = 26;

/**
 * @param {CanvasRenderingContext2D} pen @param {number} width @param {number} height
 * @param {{x: number, y: number, name: string, isWanted: boolean}[]} nodes Those in sight, the notable ones first.
 * @param {string} ink
 */
export function drawLabels(pen, width, height, nodes, ink) {
  const columns = Math.ceil(width / CELL) + 1,
    taken = new Uint8Array(columns * (Math.ceil(height / CELL) + 1));
  /**
   * Says whether the box is free, and may take it.
   * @param {number[]} box @param {boolean} takes
   */
  const visit = ([left, top, right, bottom], takes) => {
    for (let row = Math.max(0, Math.floor(top / CELL)); row <= bottom / CELL; row++) {
      for (let column = Math.max(0, Math.floor(left / CELL)); column <= right / CELL; column++) {
        if (takes) taken[row * columns + column] = 1;
        else if (taken[row * columns + column]) return false;
      }
    }
    return true;
  };
  for (const { x, y } of nodes) visit([x - 2, y - 2, x + 2, y + 2], true);
  Object.assign(pen, { font: "11.5px system-ui, sans-serif", textBaseline: "top", fillStyle: ink, lineWidth: 3 });
  pen.strokeStyle = "#ffffffd9";
  pen.setLineDash([]);
  const shown = new Set(); // long names that start alike would all read the same
  const spacing = Math.min(14, nodes.length / 25); // a crowded map gets fewer
  for (const { x, y, name, isWanted } of nodes.length > MOST_TRIED ? nodes.filter((one) => one.isWanted) : nodes) {
    const text = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name,
      length = pen.measureText(text).width;
    const corners = [
      [8, -6],
      [-8 - length, -6],
      [-length / 2, -20],
      [-length / 2, 8],
      [6, -18],
      [-6 - length, 7],
    ];
    const boxes = corners.map(([dx, dy]) => [x + dx, y + dy, x + dx + length, y + dy + TEXT_HEIGHT]);
    const fits = (/** @type {number[]} */ box) => box[0] > 0 && box[1] > 0 && box[2] < width && box[3] < height;
    const box = boxes.find((one) => fits(one) && visit(one, false)) ?? (isWanted ? boxes[0] : null);
    if (!box || (shown.has(text) && !isWanted)) continue;
    shown.add(text);
    visit([box[0] - spacing, box[1] - spacing, box[2] + spacing, box[3] + spacing], true);
    pen.strokeText(text, box[0], box[1]);
    pen.fillText(text, box[0], box[1]);
  }
}
