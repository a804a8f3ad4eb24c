/** The registry, and the two commands that start another host. */
import { registry, type Registry } from '../../commands/registry.ts'

export const terminalRegistry: Registry = {
  ...registry,
  open: () => import('./open.ts'),
  serve: () => import('./serve.ts'),
}
