import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { resolve } from 'node:path'
import { defineCommand } from '../../commands/framework/command.ts'
import { packageRoot } from '../../jobs/installation.ts'
import { warning } from '../../model/diagnostics.ts'
import { electronBinary } from './electron-binary.ts'
import { projectArgument, serve } from './serve.ts'

export default defineCommand({
  summary: 'Open the desktop window',
  positional: ['project'],
  options: { project: projectArgument },
  withoutProject: true,
  reference: { example: 'cells/project.cwp' },
  async run({ project }, context) {
    const electron = electronBinary()
    const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY
    if (!electron || !hasDisplay) {
      const cause = electron
        ? 'there is no display'
        : "Electron's binary is not installed (npx install-electron fetches it)"
      context.report(warning('window.no-desktop', `${cause}, so the window is served to a browser`))
      return serve(project, 0, context.signal, (url) => context.announce({ url }, url))
    }
    const { builtPages } = await import('./window-bundle.ts')
    builtPages(['src-renderer', 'src-preload', 'src-main', 'resources'])
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined }
    const child = spawn(electron, [packageRoot, ...(project ? [resolve(project)] : [])], {
      stdio: ['ignore', 'ignore', 'inherit'],
      env,
    })
    context.signal.addEventListener('abort', () => child.kill())
    const [status] = await once(child, 'exit')
    return { passed: status === 0 || context.signal.aborted, json: {}, lines: [] }
  },
})
