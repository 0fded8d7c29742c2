// The part of Electron's API that the shell uses, with no window behind it. It records what it is asked.
import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';

export function createElectron(appData, onLoad = () => {}) {
  const state = { windows: [], errors: [], menu: [], chosenFolder: undefined, sandboxed: false };
  const paths = { appData };
  let isReady = false;
  const beforeReady = (name) => {
    if (isReady) throw new Error(`${name} has no effect once the app is ready`);
  };
  const app = Object.assign(new EventEmitter(), {
    setName() {},
    commandLine: { hasSwitch: (name) => process.argv.includes(`--${name}`) },
    setPath(name, path) {
      beforeReady('setPath');
      if (!existsSync(path)) throw new Error(`${path} does not exist`);
      paths[name] = path;
    },
    getPath: (name) => paths[name],
    enableSandbox() {
      beforeReady('enableSandbox');
      state.sandboxed = true;
    },
    whenReady: async () => void (isReady = true),
    quit() {
      let prevented = false;
      app.emit('will-quit', { preventDefault: () => (prevented = true) });
      if (!prevented) app.exit(0);
    },
    exit: (code) => app.emit('exited', code),
  });

  class BrowserWindow extends EventEmitter {
    handlers = {};
    webContents = Object.assign(new EventEmitter(), {
      navigationHistory: { clear() {} },
      setWindowOpenHandler: (handler) => (this.handlers.open = handler),
      session: {
        setPermissionRequestHandler: (handler) => (this.handlers.permission = handler),
        setPermissionCheckHandler: (handler) => (this.handlers.permissionCheck = handler),
        webRequest: { onBeforeRequest: (handler) => (this.handlers.request = handler) },
      },
    });

    constructor(options) {
      super();
      this.options = options;
      state.windows.push(this);
    }

    async loadURL(url) {
      this.url = url;
      await onLoad(url, this);
    }
  }

  return {
    state,
    app,
    BrowserWindow,
    nativeTheme: { shouldUseDarkColors: false },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (state.menu = menu) },
    dialog: {
      showOpenDialog: async () => ({ canceled: !state.chosenFolder, filePaths: [state.chosenFolder] }),
      showErrorBox: (title, message) => state.errors.push(message),
    },
  };
}
