// Stands in for `inclean serve`, with the graph.json of its folder. Without one, it reports progress for ever.
// It notes each request for a fix, and answers with plan.json. Without one, it never finishes planning.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { setInterval } from 'node:timers';
import { createMessageConnection } from 'vscode-jsonrpc/node';

const connection = createMessageConnection(process.stdin, process.stdout);
const note = (entry) => appendFileSync('requests', `${JSON.stringify(entry)}\n`);

connection.onRequest('initialize', () => ({ capabilities: {} }));
connection.onRequest('inclean/explain', (asked) => ({
  ...asked,
  status: 'kept',
  reason: 'relied-on',
  detail: 'six files rely on it',
  replacements: [],
  symbols: [],
  chain: [],
}));
connection.onRequest('inclean/graph', ({ workDoneToken: token }) => {
  if (existsSync('graph.json')) return JSON.parse(readFileSync('graph.json', 'utf8'));
  const step = { phase: 'checking', done: 0, total: 9000 };
  return new Promise(() =>
    setInterval(() => {
      const value = { kind: 'report', message: `Checking ${++step.done} of ${step.total}`, percentage: 1, step };
      void connection.sendNotification('$/progress', { token, value });
    }, 100),
  );
});
connection.onRequest('inclean/planFix', (request, cancellation) => {
  note(request);
  if (existsSync('plan.json')) return JSON.parse(readFileSync('plan.json', 'utf8'));
  return new Promise(() => cancellation.onCancellationRequested(() => note('cancelled')));
});
connection.onClose(() => process.exit(0));
connection.listen();
