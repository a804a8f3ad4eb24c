import { once } from 'node:events'
import { z } from 'zod'
import { defineCommand, described, type Outcome } from '../../commands/framework/command.ts'

export const projectArgument = described(z.string().optional(), 'the project to show', {
  placeholder: 'PROJECT',
  endings: ['cwp'],
})

/** Serves until the signal. */
export async function serve(
  project: string | undefined,
  port: number,
  signal: AbortSignal,
  announce: (url: string) => void,
): Promise<Outcome> {
  const { builtPages } = await import('./window-bundle.ts')
  const { startServer } = await import('../server/server.ts')
  const server = await startServer({
    pages: builtPages(['src-renderer', 'src-preload', 'src-main/model']),
    port,
    project,
  })
  announce(server.url)
  process.stderr.write('Open this address in a browser. Ctrl-C stops the server.\n')
  if (!signal.aborted) await once(signal, 'abort')
  await server.close()
  return { passed: true, json: {}, lines: [] }
}

export default defineCommand({
  summary: 'Show the window in a browser, from this machine or through a tunnel',
  positional: ['project'],
  options: {
    project: projectArgument,
    port: described(z.int().min(0).max(65535).default(0), 'the port on 127.0.0.1; 0 takes a free one'),
  },
  withoutProject: true,
  reference: { json: '`url`, printed as soon as it listens', example: 'cells/project.cwp --port 8130' },
  run: ({ project, port }, context) => serve(project, port, context.signal, (url) => context.announce({ url }, url)),
})
