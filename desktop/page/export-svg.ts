// Saves the drawing as an SVG file that looks the same without the page's style sheet.
import type { Viewport } from './views/viewport.ts';

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const PADDING = 24;
const INHERITED = [
  'fill',
  'fill-opacity',
  'stroke',
  'stroke-opacity',
  'stroke-width',
  'stroke-dasharray',
  'stroke-linecap',
  'stroke-linejoin',
  'font-family',
  'font-size',
  'font-style',
  'font-weight',
  'text-anchor',
];
/** What only the pointer needs. */
const INVISIBLE = '.reach';

export function downloadSvg(viewport: Viewport, name: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([standaloneSvg(viewport)], { type: 'image/svg+xml' }));
  link.download = `${name}-includes.svg`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function standaloneSvg(viewport: Viewport): string {
  const bounds = viewport.bounds();
  const box = {
    x: Math.floor(bounds.x - PADDING),
    y: Math.floor(bounds.y - PADDING),
    width: Math.ceil(bounds.width + 2 * PADDING),
    height: Math.ceil(bounds.height + 2 * PADDING),
  };
  const svg = svgElement('svg', { viewBox: Object.values(box).join(' '), width: box.width, height: box.height });
  svg.append(svgElement('rect', { ...box, fill: getComputedStyle(document.body).backgroundColor }));
  for (const layer of viewport.svg.node()?.firstElementChild?.children ?? []) svg.append(styledCopy(layer));
  // A file name may hold characters that XML cannot, even escaped.
  const markup = new XMLSerializer().serializeToString(svg).replace(/[^\P{Cc}\t\n]|[\uFFFE\uFFFF]/gu, '\uFFFD');
  return `<?xml version="1.0" encoding="UTF-8"?>\n${markup}\n`;
}

function svgElement(name: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS(SVG_NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

function styledCopy(original: Element, parentStyle?: CSSStyleDeclaration): Element {
  const kept = [...original.attributes].filter(({ name }) => name !== 'style');
  const copy = svgElement(original.localName, Object.fromEntries(kept.map(({ name, value }) => [name, value])));
  const style = getComputedStyle(original);
  for (const property of INHERITED) {
    const value = style.getPropertyValue(property);
    if (value !== parentStyle?.getPropertyValue(property)) copy.setAttribute(property, value);
  }
  if (style.opacity !== '1') copy.setAttribute('opacity', style.opacity);
  for (const child of original.childNodes) {
    if (!(child instanceof Element)) copy.append(child.textContent ?? '');
    else if (!child.matches(INVISIBLE)) copy.append(styledCopy(child, style));
  }
  return copy;
}
