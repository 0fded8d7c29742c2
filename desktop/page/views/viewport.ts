// The zoomable drawing surface that both views share.
import {
  create,
  select,
  zoom,
  zoomIdentity,
  zoomTransform,
  type D3ZoomEvent,
  type Selection,
  type ZoomTransform,
} from 'd3';

export type Layer = Selection<SVGGElement, undefined, null, undefined>;

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Room for the caption above the drawing and the legend below it. */
const MARGIN = { top: 44, bottom: 64, side: 28 };
const MAX_FIT_SCALE = 1.2;

export function motionMs(): number {
  return matchMedia('(prefers-reduced-motion: reduce)').matches ? 0 : 220;
}

export class Viewport {
  readonly element = document.createElement('div');
  readonly svg = create('svg').attr('class', 'drawing');
  private readonly content = this.svg.append('g');
  private readonly surface = select(this.element);
  private readonly zoom = zoom<HTMLDivElement, unknown>().scaleExtent([0.05, 5]).clickDistance(4);

  constructor(onBackgroundClick: () => void) {
    this.element.className = 'viewport';
    this.element.append(this.svg.node() as SVGSVGElement);
    this.element.addEventListener('click', ({ target }) => {
      if (target === this.svg.node() || target === this.element) onBackgroundClick();
    });

    // While a gesture lasts, the picture already painted is moved as a whole; it is painted again at the end.
    let painted = zoomIdentity;
    this.zoom
      .on('zoom', ({ transform: { x, y, k } }: D3ZoomEvent<HTMLDivElement, unknown>) => {
        const scale = k / painted.k;
        this.svg
          .classed('moving', true)
          .style('transform', `translate(${x - painted.x * scale}px, ${y - painted.y * scale}px) scale(${scale})`);
      })
      .on('end', ({ transform }: D3ZoomEvent<HTMLDivElement, unknown>) => {
        painted = transform;
        this.content.attr('transform', transform.toString());
        this.svg.classed('moving', false).style('transform', null);
      });
    this.surface.call(this.zoom).on('dblclick.zoom', null);
  }

  /** Empties the surface for another view. */
  newLayer(label: string): Layer {
    this.svg.attr('role', 'group').attr('aria-label', label);
    this.content.selectChildren().remove();
    return this.content.append('g');
  }

  bounds(): Box {
    return (this.content.node() as SVGGElement).getBBox();
  }

  /** Where the box is too large at `minScale`, its top left corner is shown. */
  fit(box: Box, minScale = 0): void {
    const { width, height } = this.room();
    const scale = Math.max(minScale, Math.min(MAX_FIT_SCALE, width / box.width, height / box.height));
    const x = MARGIN.side + Math.max(0, width - box.width * scale) / 2 - box.x * scale;
    const y = MARGIN.top + Math.max(0, height - box.height * scale) / 2 - box.y * scale;
    this.moveTo(zoomIdentity.translate(x, y).scale(scale), 0);
  }

  /** Pans no further than it takes to have the box in sight. */
  reveal(box: Box): void {
    const now = zoomTransform(this.element);
    const { width, height } = this.room();
    const shift = (start: number, size: number, low: number, room: number): number =>
      Math.max(low - start, Math.min(0, low + room - start - size));
    const x = shift(now.applyX(box.x), box.width * now.k, MARGIN.side, width);
    const y = shift(now.applyY(box.y), box.height * now.k, MARGIN.top, height);
    if (x !== 0 || y !== 0) this.moveTo(now.translate(x / now.k, y / now.k), motionMs());
  }

  zoomBy(factor: number): void {
    this.surface.transition().duration(motionMs()).call(this.zoom.scaleBy, factor);
  }

  panBy(x: number, y: number): void {
    const now = zoomTransform(this.element);
    this.moveTo(now.translate(x / now.k, y / now.k), 0);
  }

  private room(): { width: number; height: number } {
    const { clientWidth, clientHeight } = this.element;
    return {
      width: Math.max(1, clientWidth - 2 * MARGIN.side),
      height: Math.max(1, clientHeight - MARGIN.top - MARGIN.bottom),
    };
  }

  private moveTo(transform: ZoomTransform, duration: number): void {
    if (duration > 0) this.surface.transition().duration(duration).call(this.zoom.transform, transform);
    else this.surface.call(this.zoom.transform, transform);
  }
}
