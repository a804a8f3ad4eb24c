/** The selection that all views share, and the part of the design that the schematic shows. */
import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { parentPath, type DesignLevel, type DesignSummary } from '../../src-preload/contract.ts'
import { ask } from './host.ts'
import { followProject } from './results.ts'
import { useSession } from './session.ts'

export const useSelection = defineStore('selection', () => {
  const session = useSession()
  const chosenLevel = ref<DesignLevel>()
  /** The path of a module, a gate or a stage of transistors. */
  const instance = ref<string>()
  /** By its name in the design. One inside a gate's cell is named as if the gate were a module. */
  const net = ref<string>()
  /** A transistor, by its name in the cell or the circuit. */
  const device = ref<string>()
  const chosenCell = ref<string>()
  /** The schematic shows this module with these blocks open, or else the traced gates. */
  const module = ref('')
  const expanded = shallowRef<string[]>([])
  const traced = shallowRef<string[]>()

  const designs = followProject<DesignSummary[] | undefined>(
    undefined,
    () => 0,
    () => ask('designs'),
  )
  const design = computed(() => designs.value?.find(({ level }) => level === chosenLevel.value) ?? designs.value?.[0])
  const level = computed(() => design.value?.level)
  const range = computed(() => ({ least: design.value?.least ?? 0, most: design.value?.most ?? 0 }))
  const inspection = followProject(
    undefined,
    () => [level.value, instance.value],
    async () =>
      level.value && instance.value !== undefined
        ? ask('inspect', { level: level.value, path: instance.value })
        : undefined,
  )
  /** The chosen gate, if it is one of a library cell. */
  const gate = computed(() =>
    level.value === 'gates' && inspection.value?.type === 'gate' && inspection.value.area
      ? inspection.value
      : undefined,
  )
  const placed = computed(() => gate.value ?? inspection.value?.cell)
  const cell = computed(() => placed.value?.of ?? chosenCell.value)
  /** The chosen net by its name in the cell. */
  const cellNet = computed(() => {
    const { path, pins } = placed.value ?? {}
    if (!pins || net.value === undefined) return net.value
    const inner = net.value.startsWith(`${path}/`) ? net.value.slice(path!.length + 1) : undefined
    return pins.find((pin) => pin.net === net.value)?.name ?? inner
  })
  watch(placed, (now) => (chosenCell.value = now?.of ?? chosenCell.value))

  /** A circuit names its transistors by their whole paths, and a cell by their own. */
  const cellDevice = computed({
    get: () => (inspection.value?.cell ? device.value?.replace(`${inspection.value.cell.path}/`, '') : device.value),
    set: (name) => (device.value = name && inspection.value?.cell ? `${inspection.value.cell.path}/${name}` : name),
  })

  function chooseCellNet(name: string | undefined): void {
    const { path, pins } = placed.value ?? {}
    net.value = pins && name ? (pins.find((pin) => pin.name === name)?.net ?? `${path}/${name}`) : name
  }

  function clear(): void {
    instance.value = net.value = device.value = undefined
  }

  function showModule(path: string): void {
    module.value = path
    traced.value = undefined
  }

  function chooseLevel(wanted: DesignLevel | undefined): void {
    const isOther = wanted !== level.value
    chosenLevel.value = wanted
    if (!isOther) return
    clear()
    showModule('')
    expanded.value = []
  }

  /** The schematic moves to its module, unless it is already on the sheet. */
  function chooseInstance(path: string, within: { net?: string; device?: string } = {}): void {
    if (level.value === 'circuit') chosenCell.value = undefined
    instance.value = path
    net.value = within.net
    device.value = within.device
    let sheet = parentPath(path)
    while (sheet !== module.value && expanded.value.includes(sheet)) sheet = parentPath(sheet)
    if (traced.value ? !traced.value.includes(path) : sheet !== module.value && path !== module.value)
      showModule(parentPath(path))
  }

  /** With the gate that drives it. */
  async function chooseNet(name: string, wanted: DesignLevel | undefined = level.value): Promise<void> {
    chooseLevel(wanted)
    net.value = name
    if (!designs.value?.some((own) => own.level === wanted) && designs.value) return
    const { drivers, loads } = await ask('netEnds', { level: wanted!, net: name })
    const [path] = [...drivers, ...loads]
    if (path !== undefined && net.value === name) chooseInstance(path, { net: name })
  }

  function chooseCell(name: string | undefined): void {
    if (name === cell.value) return
    clear()
    inspection.value = undefined
    chosenCell.value = name
  }

  function toggleBlock(path: string): void {
    const others = expanded.value.filter((own) => own !== path)
    expanded.value = others.length < expanded.value.length ? others : [...others, path]
  }

  /** Adds what feeds a gate, or what it feeds. From a module's sheet, that starts a trace. */
  async function trace(path: string, forward: boolean, along?: string): Promise<void> {
    const known = traced.value?.includes(path) ? traced.value : [path]
    const { paths, leftOut } = await ask('neighbours', { level: level.value!, path, forward, net: along, known })
    traced.value = [...known, ...paths]
    instance.value = path
    if (leftOut) session.inform(`${leftOut} more have more slack. Trace again to add them.`)
    else if (!paths.length) session.inform(`All of its ${forward ? 'fan-out' : 'fan-in'} is shown.`)
  }

  watch(
    () => session.project?.path,
    () => {
      chooseLevel(undefined)
      clear()
      chosenCell.value = designs.value = undefined
    },
  )

  return {
    designs,
    design,
    level,
    range,
    instance,
    inspection,
    gate,
    net,
    device,
    cell,
    cellNet,
    cellDevice,
    module,
    expanded,
    traced,
    clear,
    chooseLevel,
    chooseInstance,
    chooseNet,
    chooseCell,
    chooseCellNet,
    showModule,
    toggleBlock,
    trace,
  }
})
