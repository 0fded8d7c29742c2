import { STATUS_COLOURS } from '../../protocol/palette.ts';

const STORAGE_KEY = 'inclean-theme';

/** The page follows the system's theme until the user picks one. */
export function startTheme(): void {
  const { style } = document.documentElement;
  for (const [status, { light, dark }] of Object.entries(STATUS_COLOURS)) {
    style.setProperty(`--${status}`, `light-dark(${light}, ${dark})`);
  }
  style.colorScheme = sessionStorage.getItem(STORAGE_KEY) ?? '';
}

export function toggleTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = isDark ? 'light' : 'dark';
  sessionStorage.setItem(STORAGE_KEY, style.colorScheme);
}
