// The marks that the map and its legend both draw.

/**
 * Adds a node's shape to the path.
 * @param {CanvasRenderingContext2D} pen @param {string} shape @param {number} x @param {number} y @param {number} radius
 */
export function addShape(pen, shape, x, y, radius) {
  if (shape === "s" || radius < 1.8) return pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  if (shape === "o") {
    pen.moveTo(x + radius, y);
    return pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  const quarter =
    shape === "D"
      ? [[1.35, 0]]
      : [
          [0.45, 0],
          [1, 0.55],
          [0.55, 1],
        ];
  for (let turn = 0; turn < 4; turn++) {
    quarter.forEach(([a, b], corner) => {
      const [dx, dy] = [
        [a, b],
        [-b, a],
        [-a, -b],
        [b, -a],
      ][turn];
      pen[turn || corner ? "lineTo" : "moveTo"](x + dx * radius, y + dy * radius);
    });
  }
  pen.closePath();
}

/** @param {CanvasRenderingContext2D} pen @param {string} colour @param {number} width @param {boolean} isDashed */
export function strokeWith(pen, colour, width, isDashed = false) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineCap = isDashed ? "butt" : "round";
  pen.setLineDash(isDashed ? [2 * width + 2, width + 2] : []);
  pen.stroke();
}
