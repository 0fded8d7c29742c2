# Both hooks take all the files in one run: inclean has its own workers, and a fix must be planned as a whole.
- id: inclean
  name: inclean check
  description: Report unused includes in C and C++.
  entry: inclean check
  language: node
  types_or: [c, c++, cuda]
  require_serial: true
- id: inclean-fix
  name: inclean fix
  description: Remove unused includes in C and C++, and repair the files that leaned on them.
  entry: inclean fix
  language: node
  types_or: [c, c++, cuda]
  require_serial: true
