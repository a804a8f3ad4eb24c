/**
 * The window in a browser. It listens on loopback only, and every address starts with a random token. Host and Origin
 * are checked, so that another site can reach it neither directly nor by rebinding a name.
 */
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { extname, join } from 'node:path'
import { WebSocketServer, type WebSocket } from 'ws'
import { InputError } from '../../model/diagnostics.ts'
import { decodeValue, encodeValue } from '../../model/portable-value.ts'
import { Workbench } from '../workbench/workbench.ts'

export interface Server {
  url: string
  close(): Promise<void>
}

const contentTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
}
// The page carries the rest of its policy itself, for the desktop has no server.
const headers = {
  'content-security-policy': "frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
}

/** The part of the path after the token, or nothing if the request is refused. Any port will do: tunnels change it. */
function admitted({ url = '', headers: { host = '', origin } }: IncomingMessage, prefix: Buffer): string | undefined {
  const start = Buffer.from(url).subarray(0, prefix.length)
  const hasToken = start.length === prefix.length && timingSafeEqual(start, prefix)
  const isOurs = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) && (origin === undefined || origin === `http://${host}`)
  return hasToken && isOurs ? url.slice(prefix.length).split('?')[0] : undefined
}

/** Read once, so that no request ever names a path on the disk. */
function readPages(folder: string): Map<string, Buffer> {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    (file) => extname(file) in contentTypes,
  )
  return new Map(files.map((file) => [file.replaceAll('\\', '/'), readFileSync(join(folder, file))]))
}

function converse(socket: WebSocket, workbench: Workbench): void {
  socket.on('error', () => socket.terminate())
  socket.on('message', async (message) => {
    try {
      const { id, method, argument } = decodeValue(String(message)) as Record<string, unknown>
      socket.send(encodeValue({ id, reply: await workbench.answer(method, argument) }))
    } catch {
      socket.close(1007)
    }
  })
}

export async function startServer(options: { pages: string; port: number; project?: string }): Promise<Server> {
  const pages = readPages(options.pages)
  const prefix = Buffer.from(`/${randomBytes(24).toString('base64url')}/`)
  const sockets = new WebSocketServer({ noServer: true, maxPayload: 16 * 2 ** 20 })
  const workbench = new Workbench({
    send: (event) => sockets.clients.forEach((socket) => socket.send(encodeValue({ event }))),
  })
  const http = createServer((request, response) => {
    const path = admitted(request, prefix)
    if (path === undefined)
      return response.writeHead(403, headers).end('Use the whole address that cellwright serve printed.\n')
    const file = path || 'index.html'
    if (!pages.has(file)) return response.writeHead(404, headers).end()
    response.writeHead(200, { ...headers, 'content-type': contentTypes[extname(file)] }).end(pages.get(file))
  })
  http.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy())
    if (admitted(request, prefix) !== 'socket' || !request.headers.origin) stream.end('HTTP/1.1 403 Forbidden\r\n\r\n')
    else sockets.handleUpgrade(request, stream, head, (socket) => converse(socket, workbench))
  })
  const close = async (): Promise<void> => {
    for (const socket of sockets.clients) socket.terminate()
    http.close().closeAllConnections()
    await workbench.close()
  }
  try {
    if (options.project) workbench.open(options.project)
    await once(http.listen(options.port, '127.0.0.1'), 'listening').catch(({ code }) => {
      throw new InputError('serve.port', `port ${options.port} cannot be used (${code})`, {
        hint: 'Leave out --port to take a free one',
      })
    })
  } catch (error) {
    await close()
    throw error
  }
  return { url: `http://127.0.0.1:${(http.address() as AddressInfo).port}${prefix}`, close }
}
