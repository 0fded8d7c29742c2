import { h, type Child } from './dom.ts';
import { icon } from './icons.ts';

/** Shows a modal dialog, which is removed when it closes. */
export function openDialog(className: string, title: string, ...content: Child[]): HTMLDialogElement {
  const close = h('button.icon-button', { 'aria-label': 'Close', onclick: () => dialog.close() }, icon('close'));
  const dialog = h(
    'dialog',
    { class: className, 'aria-label': title, onclose: () => dialog.remove() },
    h('header', {}, h('h2', {}, title), close),
    ...content,
  );
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
