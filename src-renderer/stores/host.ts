/** The way to the main process: the preload's bridge on the desktop, and a WebSocket in a browser. */
import {
  decodeValue,
  encodeValue,
  formatDiagnostic,
  type Bridge,
  type Diagnostic,
  type HostEvent,
  type Reply,
  type Requests,
} from '../../src-preload/contract.ts'

function socketBridge(): Bridge {
  const socket = new WebSocket(new URL('socket', location.href).href.replace(/^http/, 'ws'))
  const waiting = new Map<number, (reply: Reply) => void>()
  const listeners: ((event: HostEvent) => void)[] = []
  const lost: Diagnostic = {
    severity: 'error',
    code: 'window.disconnected',
    message: 'the server has stopped',
    hint: 'Start cellwright serve again, and open its new address',
  }
  const settled = new Promise((resolve) => ['open', 'close'].forEach((type) => socket.addEventListener(type, resolve)))
  let nextId = 0
  socket.onmessage = ({ data }) => {
    const { id, reply, event } = decodeValue(data) as { id: number; reply: Reply; event?: HostEvent }
    if (event) return listeners.forEach((listener) => listener(event))
    waiting.get(id)?.(reply)
    waiting.delete(id)
  }
  socket.onclose = () => {
    for (const resolve of waiting.values()) resolve({ ok: false, diagnostic: lost })
    for (const listener of listeners) listener({ type: 'problem', diagnostic: lost })
  }
  return {
    listen: (listener) => void listeners.push(listener),
    async request(method, argument) {
      await settled
      if (socket.readyState !== WebSocket.OPEN) return { ok: false, diagnostic: lost }
      socket.send(encodeValue({ id: ++nextId, method, argument }))
      return new Promise((resolve) => waiting.set(nextId, resolve))
    },
  }
}

const bridge = (window as { cellwright?: Bridge }).cellwright ?? socketBridge()

export const listen = bridge.listen

/** Empty in a browser, which tells no page where a file lies. */
export const pathOf = (file: File): string => bridge.pathOf?.(file) ?? ''

export class Refusal extends Error {
  readonly diagnostic: Diagnostic

  constructor(diagnostic: Diagnostic) {
    super(formatDiagnostic(diagnostic))
    this.diagnostic = diagnostic
  }
}

export async function ask<M extends keyof Requests>(
  method: M,
  ...[argument]: Parameters<Requests[M]>
): Promise<ReturnType<Requests[M]>> {
  // Vue's proxies cannot cross Electron's bridge.
  const reply = await bridge.request(method, argument && decodeValue(encodeValue(argument)))
  if (!reply.ok) throw new Refusal(reply.diagnostic)
  return reply.value as ReturnType<Requests[M]>
}
