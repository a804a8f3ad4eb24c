/** Files that a command finds through other files or the environment. */
import { execFileSync } from 'node:child_process'
import { afterEach, expect, test, vi } from 'vitest'
import { folderWith, inverter, run } from './in-process.ts'

afterEach(() => vi.unstubAllEnvs())

test('Verilog includes are found beside the file that names them, and a fault in one has its place', async () => {
  const path = folderWith({
    'my rtl/верх.v':
      '`include "../общие/defs.vh"\n`include "../общие/defs.vh"\nmodule m (input [1:0] a, output y, z);\nreg rom [0:3]; initial $readmemb("rom.txt", rom);\nassign y = `BOTH(a), z = rom[a]; endmodule',
    'my rtl/rom.txt': '0 1 1 0',
    'общие/defs.vh': '`ifndef DEFS\n`define DEFS\n`include "__proto__/both.vh"\n`endif\n',
    'общие/__proto__/both.vh': Buffer.from('\ufeff`define BOTH(x) (&x)\r\n', 'utf16le'),
    'same.pla': '.i 2\n.o 2\n.ilb a[1] a[0]\n.ob y z\n11 10\n01 01\n10 01\n',
    'bad.v': '`include "bad.vh"',
    'bad.vh': 'module m (output y);\nassign y = 1 +;\nendmodule',
  })
  const compare = (file) => run('equiv', { first: path(file), second: path('same.pla') })
  expect((await compare('my rtl/верх.v')).json).toMatchObject({ equivalent: true })
  expect((await compare('bad.v')).json.error).toMatchObject({ place: { file: 'bad.vh', line: 2 } })
})

test('SPICE includes may start with a variable and have the backslashes of Windows, and may not be pipes', async () => {
  const path = folderWith({
    'top.sp': '* Top\n.include $CELLS/a.sp $ a comment\n.inc "日本 語\\b.sp"\n',
    'kit/a.sp': inverter('a'),
    '日本 語/b.sp': inverter('b'),
    'waits.sp': '.include pipe\n',
  })
  vi.stubEnv('CELLS', path('kit'))
  expect((await run('chain', { netlist: path('top.sp') })).json.cells).toMatchObject([{ name: 'a' }, { name: 'b' }])
  execFileSync('mkfifo', [path('pipe')])
  expect((await run('chain', { netlist: path('waits.sp') })).json.error.message).toContain('a pipe')
})

test("a corner's models come from PDK_ROOT, and --models comes before them", async () => {
  const only = (device) => `.lib ss\n.model ${device} ${device[0]}mos level=54\n.endl\n`
  const path = folderWith({
    'inv.sp': inverter('inv'),
    'pdk/sky130A/libs.tech/ngspice/sky130.lib.spice': '.lib ss\n.include "corners/ss.spice"\n.endl\n',
    'pdk/sky130A/libs.tech/ngspice/corners/ss.spice': '.model pfet_01v8_hvt pmos level=54\n',
    'own.lib': only('nfet_01v8'),
  })
  const outcome = async (more) =>
    (await run('characterize', { netlist: path('inv.sp'), corner: 'ss', output: path('out'), ...more })).json
      .diagnostics[0]
  vi.stubEnv('PDK_ROOT', '')
  expect(await outcome()).toMatchObject({ code: 'models.no-corner', hint: expect.stringContaining('PDK_ROOT') })
  vi.stubEnv('PDK_ROOT', path('pdk'))
  expect((await outcome()).message).toMatch(/Mn: the models do not define \w*nfet/)
  expect((await outcome({ models: path('own.lib') })).message).toMatch(/Mp: the models do not define \w*pfet/)
})
