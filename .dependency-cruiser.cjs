/** What each folder under src/ may import, besides itself. docs/architecture.md gives the reasons. */
const layers = {
  match: [],
  engine: ['match'],
  data: ['match'],
  doubles: ['match'],
  files: ['engine'],
  'dialects/[^/]+': ['engine', 'match', 'data'],
  'sources/[^/]+': ['engine'],
  server: ['match', 'engine', 'data', 'doubles', 'files', 'dialects', 'sources'],
  integrations: ['match', 'engine', 'data', 'doubles', 'files', 'dialects', 'sources', 'server'],
}

module.exports = {
  forbidden: [
    ...Object.entries(layers).map(([layer, allowed]) => ({
      name: `layer-${layer.split('/')[0]}`,
      severity: 'error',
      from: { path: `^src/(${layer})/` },
      to: { path: '^src/', pathNot: `^src/(${['$1', ...allowed].join('|')})/` },
    })),
    {
      name: 'portable',
      comment: 'A browser must be able to load these.',
      severity: 'error',
      from: { path: '^src/(match|engine|data|dialects)/' },
      to: { dependencyTypes: ['core'], dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'no-peer-and-no-own-name',
      comment: 'Peers are never wrapped, and under an alias the package cannot find itself by name.',
      severity: 'error',
      from: { path: '^src/' },
      to: { path: '(^|node_modules/)(mockloom|msw|@mswjs|@msw|nock|sinon|axios|miragejs|json-server)(/|$)' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
}
