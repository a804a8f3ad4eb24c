import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { startServer } from '../../src-main/hosts/server/server.ts'
import { newFolder } from './command-line.ts'

const pages = newFolder()
writeFileSync(join(pages, 'index.html'), 'the window')
const server = await startServer({ pages, port: 0 })
const { origin, pathname, hostname, port } = new URL(server.url)
afterAll(() => server.close())

const status = async (path, headers = {}) =>
  (await once(get({ hostname, port, path, headers }), 'response'))[0].resume().statusCode

test('pages are given only on loopback, with the token, to our own host and origin', async () => {
  expect(hostname).toBe('127.0.0.1')
  expect(await status(pathname)).toBe(200)
  expect(await status(pathname, { host: 'localhost:9000' })).toBe(200)
  expect(await status('/')).toBe(403)
  expect(await status(pathname.replace(/[^/]/g, 'x'))).toBe(403)
  expect(await status(pathname, { host: 'other.invalid' })).toBe(403)
  expect(await status(pathname, { origin: 'http://other.invalid' })).toBe(403)
  expect(await status(`${pathname}../package.json`)).toBe(404)
})

test('the socket needs the token and our origin, and checks each request', async () => {
  const connect = async (url, from) => {
    const socket = new WebSocket(url.replace('http', 'ws'), { origin: from })
    await once(socket, 'open')
    return socket
  }
  await expect(connect(`${origin}/socket`, origin)).rejects.toThrow('403')
  await expect(connect(`${server.url}socket`, 'http://other.invalid')).rejects.toThrow('403')
  const socket = await connect(`${server.url}socket`, origin)
  const ask = async (method, argument) => {
    socket.send(JSON.stringify({ id: 1, method, argument }))
    return JSON.parse((await once(socket, 'message'))[0]).reply
  }
  expect((await ask('session')).value.forms.map(({ name }) => name)).toContain('library')
  expect((await ask('constructor')).diagnostic.code).toBe('window.bad-request')
  expect((await ask('openProject', { path: 7 })).diagnostic.code).toBe('window.bad-request')
})
