import type uPlot from "uplot";
import { type Palette, tint } from "./palette.js";

export type Range = readonly [number, number];
/** In the plot's own units. A y that is not a number breaks a line. */
export type Point = readonly [x: number, y: number];

interface Stroke {
  colour: string;
  width?: number;
  dash?: number[];
}

/** Draws inside a plot's frame. Places are in the plot's units, and sizes in CSS pixels. */
export class Pen {
  private readonly ctx: CanvasRenderingContext2D;
  /** Canvas pixels in one CSS pixel, grown with the type on a wall screen. */
  private readonly px: number;

  constructor(
    private readonly plot: uPlot,
    readonly palette: Palette,
  ) {
    this.ctx = plot.ctx;
    this.px = (devicePixelRatio * palette.rem) / 16;
  }

  /** Runs `draw` clipped to the frame, and leaves the canvas as uPlot had it. */
  use(draw: (pen: Pen) => void): void {
    const { left, top, width, height } = this.plot.bbox;
    this.ctx.save();
    this.ctx.beginPath();
    this.ctx.rect(left, top, width, height);
    this.ctx.clip();
    draw(this);
    this.ctx.restore();
  }

  private x(value: number): number {
    return this.plot.valToPos(value, "x", true);
  }

  /** Infinity is the frame's top, and -Infinity its foot. */
  private y(value: number): number {
    const { top, height } = this.plot.bbox;
    return Number.isFinite(value) ? this.plot.valToPos(value, "y", true) : value > 0 ? top : top + height;
  }

  private path(points: Iterable<Point>): Path2D {
    const path = new Path2D();
    let down = false;
    for (const [x, y] of points) {
      const known = !Number.isNaN(y);
      if (known) path[down ? "lineTo" : "moveTo"](this.x(x), this.y(y));
      down = known;
    }
    return path;
  }

  private stroke(path: Path2D, { colour, width = 1, dash = [] }: Stroke): void {
    Object.assign(this.ctx, { strokeStyle: colour, lineWidth: width * this.px, lineJoin: "round", lineCap: "butt" });
    this.ctx.setLineDash(dash.map((length) => length * this.px));
    this.ctx.stroke(path);
  }

  line(points: Iterable<Point>, stroke: Stroke): void {
    this.stroke(this.path(points), stroke);
  }

  area(points: Iterable<Point>, colour: string): void {
    this.ctx.fillStyle = colour;
    this.ctx.fill(this.path(points));
  }

  box([left, right]: Range, [top, foot]: Range, colour: string): void {
    const x = Math.round(this.x(left));
    this.ctx.fillStyle = colour;
    this.ctx.fillRect(x, this.y(top), Math.max(1, Math.round(this.x(right)) - x), this.y(foot) - this.y(top));
  }

  /** Slanted lines over the frame's whole height; `crossed` adds the other slant. */
  hatch([left, right]: Range, colour: string, crossed = false): void {
    const { left: frameLeft, width, top, height } = this.plot.bbox;
    const [from, to] = [Math.max(frameLeft, this.x(left)), Math.min(frameLeft + width, this.x(right))];
    if (to <= from) return;
    const step = 9 * this.px;
    const lines = new Path2D();
    for (let x = Math.floor((from - height) / step) * step; x < to; x += step) {
      lines.addPath(
        new Path2D(`M${x} ${top + height}l${height} ${-height}${crossed ? `M${x} ${top}l${height} ${height}` : ""}`),
      );
    }
    this.ctx.save();
    this.ctx.clip(new Path2D(`M${from} ${top}H${to}v${height}H${from}z`));
    this.stroke(lines, { colour });
    this.ctx.restore();
  }

  /** An SVG path about a point. */
  symbol([x, y]: Point, shape: string, colour: string): void {
    const path = new Path2D();
    path.addPath(new Path2D(shape), new DOMMatrix([this.px, 0, 0, this.px, this.x(x), this.y(y)]));
    this.ctx.fillStyle = colour;
    this.ctx.fill(path);
  }

  /** Centred `down` pixels under a point that is in view, and kept whole inside the frame. */
  label([x, y]: Point, text: string, colour: string, down: number, weight = 500): void {
    const { left, width, top, height } = this.plot.bbox;
    if (this.x(x) < left - 1 || this.x(x) > left + width + 1) return;
    Object.assign(this.ctx, { textAlign: "center", textBaseline: "middle" });
    this.ctx.font = `${weight} ${12 * this.px}px ${this.palette.family}`;
    const [halfWidth, halfHeight] = [this.ctx.measureText(text).width / 2 + 4 * this.px, 8 * this.px];
    const atX = Math.min(Math.max(this.x(x), left + halfWidth), left + width - halfWidth);
    const atY = Math.min(Math.max(this.y(y) + down * this.px, top + halfHeight), top + height - halfHeight);
    this.ctx.fillStyle = tint(this.palette.panel, 0.85);
    this.ctx.fillRect(atX - halfWidth, atY - halfHeight, 2 * halfWidth, 2 * halfHeight);
    this.ctx.fillStyle = colour;
    this.ctx.fillText(text, atX, atY);
  }
}
