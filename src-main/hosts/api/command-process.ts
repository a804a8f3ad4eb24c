/** The process in which one call of the API runs. It cancels in good order when it is told to, or its caller is gone. */
import { enableCompileCache } from 'node:module'
import type { Reply, Request } from './messages.ts'

enableCompileCache()
const controller = new AbortController()
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, () => controller.abort())

/** A caller that is gone is no error. */
const reply = (message: Reply, then = (): void => {}): void => void process.send!(message, then)

process.on('message', async (request: Request) => {
  if (request === 'cancel') return controller.abort()
  const { registry } = await import('../../commands/registry.ts')
  const { runCommand } = await import('../../commands/framework/run-command.ts')
  const { default: command } = await registry[request.name]()
  const { status, json } = await runCommand(request.name, command, request.values, {
    signal: controller.signal,
    progress: (progress) => reply({ progress }),
    diagnostic: (diagnostic) => reply({ diagnostic }),
  })
  reply({ ending: { status, json } }, () => process.exit())
})
