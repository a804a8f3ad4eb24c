/** Imports point down: hosts → commands → jobs, project, formats, engines → solvers → model. */
const main = (...folders) => `^src-main/(${folders.join('|')})/`
const forbid = (name, from, to) => ({ name, severity: 'error', from, to })
const valuesOnly = { dependencyTypesNot: ['type-only'] }
const outer = ['hosts', 'commands', 'jobs', 'project']

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: valuesOnly }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),
    forbid('model-stands-alone', { path: main('model') }, { path: '^src-', pathNot: main('model') }),
    forbid(
      'solvers-know-the-model-only',
      { path: main('solvers') },
      { path: '^src-', pathNot: main('solvers', 'model') },
    ),
    forbid('engines-and-formats-know-no-application', { path: main('engines', 'formats') }, { path: main(...outer) }),
    forbid(
      'engines-are-pure',
      { path: main('engines') },
      { path: '^(node:)?(fs|child_process|net|http|worker_threads)(/|$)|better-sqlite3' },
    ),
    forbid('jobs-and-project-know-no-command', { path: main('jobs', 'project') }, { path: main('hosts', 'commands') }),
    forbid('commands-know-no-host', { path: main('commands') }, { path: main('hosts') }),
    forbid(
      'only-hosts-know-the-window',
      { path: '^src-main/', pathNot: main('hosts') },
      { path: '^src-(preload|renderer)/' },
    ),
    forbid(
      'commands-load-engines-lazily',
      { path: '^src-main/commands/[^/]+$' },
      { path: main('engines', 'formats', 'solvers'), dynamic: false, ...valuesOnly },
    ),
    forbid(
      'renderer-knows-the-contract-only',
      { path: '^src-renderer/' },
      { path: '^src-(main|preload)/', pathNot: '^src-preload/contract.ts$' },
    ),
    forbid('renderer-has-no-node', { path: '^src-(renderer|preload)/' }, { dependencyTypes: ['core'] }),
    forbid(
      'contract-brings-model-code-only',
      { path: '^src-preload/' },
      { path: '^src-main/', pathNot: main('model'), ...valuesOnly },
    ),
    forbid(
      'canvas-is-free-of-vue',
      { path: '^src-renderer/canvas/' },
      { path: 'node_modules/(vue|pinia)/|^src-renderer/(stores|panels|views)/' },
    ),
    forbid(
      'electron-in-the-desktop-host-only',
      { pathNot: '^src-main/hosts/desktop/|^src-preload/index.ts$' },
      { path: 'node_modules/electron/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
}
