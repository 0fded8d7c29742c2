import type { EdgeStatus } from './graph.ts';

/**
 * The colour of each status on a light and on a dark ground, in the dashboard and in `inclean graph`.
 * The hues follow Okabe and Ito's palette, which people with the common kinds of colour blindness can tell apart.
 */
export const STATUS_COLOURS: Record<EdgeStatus, { light: string; dark: string }> = {
  used: { light: '#0072b2', dark: '#56b4e9' },
  unused: { light: '#d14900', dark: '#ff7438' },
  kept: { light: '#d9a800', dark: '#f0e442' },
  exported: { light: '#009e73', dark: '#1fc496' },
  missing: { light: '#b8569a', dark: '#e592c4' },
  unresolved: { light: '#30343f', dark: '#e6e9f0' },
  unchecked: { light: '#8d95a5', dark: '#6f7a90' },
};
