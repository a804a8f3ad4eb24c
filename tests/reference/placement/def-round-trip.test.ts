/** DEF of other tools goes through the design database, and KLayout compares what it reads before and after. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { readDef } from '../../../src-main/formats/def/read-def.ts'
import { writeDef } from '../../../src-main/formats/def/write-def.ts'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { decodeText } from '../../../src-main/formats/text/decode-text.ts'
import * as sample from '../../formats/def/routed-sample.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

const data = (path) => decodeText(readFileSync(referencePath('data', path)), path)

/** For each file: its components with their names and places, its labels, and the merged shapes of each net and layer. */
const script = `import pya, json
def read(name):
    options = pya.LoadLayoutOptions()
    config = options.lefdef_config
    config.lef_files, config.read_lef_with_def, config.dbu = ["all.lef"], False, 0.00025
    config.net_property_name, config.instance_property_name, config.pin_property_name = "net", "name", "net"
    layout = pya.Layout()
    layout.read(name, options)
    top, found, regions = layout.top_cells()[-1] if len(layout.top_cells()) == 1 else layout.cell(design), set(), {}
    vias = 0
    for instance in top.each_inst():
        if instance.property("name"):
            found.add(f"component {instance.property('name')} {instance.cell.name} {instance.trans}")
            continue
        for trans in instance.cell_inst.each_trans():
            vias += 1
            for layer in layout.layer_indexes():
                for shape in instance.cell.shapes(layer).each():
                    found.add(f"via {layout.get_info(layer).name} {shape.polygon.transformed(trans)}")
    for layer in layout.layer_indexes():
        for shape in top.shapes(layer).each():
            key = f"{layout.get_info(layer).name} {shape.property('net')}"
            if shape.is_text(): found.add(f"label {key} {shape.text_string}")
            else: regions.setdefault(key, pya.Region()).insert(shape.polygon)
    found |= {f"shape {key} {polygon}" for key, region in regions.items() for polygon in region.merged().each()}
    return found | {f"vias {vias}"}
theirs = read("theirs.def")
print(json.dumps({"components": sum(item.startswith("component") for item in theirs), "items": len(theirs),
    "differences": [sorted(theirs ^ read(name))[:6] for name in ("ours.def", "bare.def")]}))
`

// The reference data lacks this decap. Only KLayout is given it.
const decap = 'MACRO sky130_ef_sc_hd__decap_12\nSIZE 5.52 BY 2.72 ;\nEND sky130_ef_sc_hd__decap_12\n'
const sky130 = ['pdk/sky130/lef/sky130_fd_sc_hd__nom.tlef', 'pdk/sky130/lef/sky130_fd_sc_hd.lef']
const cases = [
  ['blocks/wrapped_rgb_mixer/wrapped_rgb_mixer.def.gz', sky130],
  ...['gcd', 'aes_cipher_top'].map((name) => [
    `placement/${name}_replace.def`,
    ['placement/NangateOpenCellLibrary.lef'],
  ]),
  ...[17, 432, 880, 1908, 7552].map((name) => [
    `placement/iscas85/c${name}_synth.def`,
    ['placement/iscas85/gscl45nm.lef'],
  ]),
  ['a sample of rarer statements'],
]

test.each(cases)('%s is written back as KLayout read it', (path, lefs) => {
  const [text, lef] = lefs ? [data(path), lefs.map(data).join('\n')] : [sample.def, sample.lef]
  const design = readDef({ path, text }, readLef([{ path: 'all.lef', text: lef }]))
  const files = {
    'all.lef': decap + lef.replace(/^END LIBRARY/gm, ''),
    'theirs.def': text,
    'ours.def': writeDef(design),
  }
  // Without the file's own words for the floorplan, all geometry comes from the database.
  design.remainder.wordings.clear()
  const folder = scratchFolder()
  for (const [name, content] of Object.entries({ ...files, 'bare.def': writeDef(design), 'compare.py': script }))
    writeFileSync(join(folder, name), content)
  const { output } = runTool('klayout', ['-b', '-rd', `design=${design.name}`, '-r', 'compare.py'], { cwd: folder })
  expect(output).toContain('{"components"')
  const { components, items, differences } = JSON.parse(output.slice(output.indexOf('{"components"')))
  expect(components).toBe(+/COMPONENTS (\d+)/.exec(text)[1])
  expect(items).toBeGreaterThan(components + 5)
  expect(differences).toEqual([[], []])
})
