import { App } from './app.ts';
import { startTheme } from './theme.ts';

startTheme();
new App().start();
