/** `--executor slurm` on a real one-node cluster, which this test starts on loopback and stops again. */
import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { userInfo } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { cellwright, example, startCellwright } from '../hosts/command-line.ts'
import { runTool, scratchFolder } from './environment.ts'

const home = scratchFolder()
const env = { ...process.env, SLURM_CONF: join(home, 'slurm.conf'), PATH: `${process.env.PATH}:/usr/sbin` }
const daemons = []
const patiently = { timeout: 90_000, interval: 250 }
const slurm = (command, ...words) => runTool(command, words, { env }).output.trim()

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

beforeAll(async () => {
  const { username } = userInfo()
  const start = (command, ...words) => daemons.unshift(spawn(command, words, { env, cwd: home, stdio: 'ignore' }))
  writeFileSync(join(home, 'key'), randomBytes(128), { mode: 0o600 })
  writeFileSync(
    env.SLURM_CONF,
    `ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=${home}/munge
SlurmUser=${username}
SlurmdUser=${username}
StateSaveLocation=${home}/state
SlurmdSpoolDir=${home}/spool
SlurmctldPidFile=${home}/controller.pid
SlurmdPidFile=${home}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
`,
  )
  start(
    'munged',
    '-F',
    '-f',
    `--key-file=${home}/key`,
    `--socket=${home}/munge`,
    `--pid-file=${home}/munge.pid`,
    `--seed-file=${home}/seed`,
  )
  await vi.waitUntil(() => existsSync(join(home, 'munge')), patiently)
  start('slurmctld', '-D')
  start('slurmd', '-D', '-N', 'localhost')
  await vi.waitUntil(() => slurm('sinfo', '-h', '-o', '%t') === 'idle', patiently)
})

afterAll(async () => {
  for (const daemon of daemons) if (daemon.kill()) await once(daemon, 'exit')
})

test('Ctrl-C cancels the array; a rerun survives a killed job and gives the files of a local run', async () => {
  const request = ['library', example, '--cells', 'inv_*,buf_*,nand*,nor2_1,a21oi_1,o21ai_1']
  const onCluster = [...request, '-o', join(home, 'cluster'), '--executor', 'slurm']
  const queued = () => slurm('squeue', '-h', '-o', '%A')

  const interrupted = startCellwright([...onCluster, '--sbatch=--hold'], { env, stdio: 'ignore' })
  await expect.poll(queued, patiently).not.toBe('')
  interrupted.kill('SIGINT')
  expect((await once(interrupted, 'exit'))[0]).toBe(130)
  await expect.poll(queued, patiently).toBe('')

  const resumed = startCellwright(onCluster, { env, stdio: 'ignore' })
  const exited = once(resumed, 'exit')
  await expect.poll(queued, patiently).not.toBe('')
  slurm('scancel', queued())
  expect((await exited)[0]).toBe(0)
  expect(slurm('squeue', '-h', '-t', 'all', '-o', '%T').match(/CANCELLED/g)).toHaveLength(2)

  const { files } = cellwright([...request, '-o', join(home, 'local')]).json
  expect(files).toHaveLength(8)
  for (const file of files)
    expect(readFileSync(file.replace('/local/', '/cluster/')).equals(readFileSync(file)), file).toBe(true)
})
