import type { Rule } from '../findings.ts';

interface RuleTexts {
  short: string;
  full: string;
  help: string;
}

export const RULES: Record<Rule, RuleTexts> = {
  'unused-includes': {
    short: 'An included header provides nothing that the file uses.',
    full: 'An included header provides nothing that the file uses, and every file that reads the directive can do without it, after the insertions that inclean would make. Each such include slows the build and hides what the file depends on.',
    help: 'Run "inclean fix" to remove the include and repair the files that leaned on it. "inclean why FILE" shows the evidence. To keep the include, end its line with "// IWYU pragma: keep".',
  },
  'missing-includes': {
    short: 'A symbol is used, but no header that provides it is included directly.',
    full: 'A symbol is used, but no header that provides it is included directly. The file compiles only because another header happens to include that one, and breaks when that header changes.',
    help: 'Run "inclean fix --missing" to insert the include. If a header is meant to pass the symbol on, mark its include with "// IWYU pragma: export".',
  },
  'forward-declarations': {
    short: 'A header includes a definition where a declaration would do.',
    full: 'A header takes only the names of classes from an include, and never needs their definitions. Declaring them instead spares its includers from reading that header, and from being compiled again when it changes.',
    help: 'Run "inclean fix --forward-declare" to write the declarations and give the include to each file that needs a definition. To keep the include, end its line with "// IWYU pragma: keep".',
  },
};
