import { z } from 'zod'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Check a technology file, or write a built-in one out with -o',
  positional: ['technology'],
  options: {
    technology: described(z.string().optional(), 'sky130, gf180mcu or a technology file', {
      placeholder: 'NAME|FILE',
      endings: ['json'],
    }),
  },
  withoutProject: true,
  reference: {
    writes: 'NAME.json, a whole technology file to start a new process from',
    json: '`name`, `description`, `site` (`width`, `height`), `layers[]`, `devices[]`, `corners[]`',
    example: 'sky130 -o my-process',
  },
  async run(options, context) {
    const technology = await context.technology(options.technology)
    const { name, description, template } = technology
    const site = { width: template.site.width / 1000, height: template.site.height / 1000 }
    const layers = Object.keys(technology.layers)
    const devices = technology.devices.map((device) => device.name)
    const corners = Object.keys(technology.simulation.corners)
    // Short lists of numbers stay on one line, as people would write them.
    const text = JSON.stringify(technology, undefined, 2).replace(/\[\n[-+\de.,\s]*\]/g, (list) =>
      list.replace(/\s+/g, '').replaceAll(',', ', '),
    )
    return {
      passed: true,
      json: { name, description, site, layers, devices, corners },
      lines: [
        description,
        `Site: ${site.width} × ${site.height} µm`,
        `Layers: ${layers.join(' ')}`,
        `Devices: ${devices.join(' ')}`,
        `Corners: ${corners.join(' ')}`,
        `${name} is a valid technology.`,
      ],
      files: { [`${name}.json`]: `${text}\n` },
    }
  },
})
