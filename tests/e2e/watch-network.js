/** Loaded into the main process and its workers: notes each connection that they start. */
import { subscribe } from 'node:diagnostics_channel'
import { appendFileSync } from 'node:fs'

for (const channel of ['net.client.socket', 'udp.socket', 'undici:request:create'])
  subscribe(channel, () => appendFileSync(process.env.CELLWRIGHT_CONNECTIONS, `${channel}\n`))
